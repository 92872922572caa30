/* The OME-XML that describes an OME-TIFF: its images, and the directories that hold their planes,
 * which may be in other files. Safe on any thread. */
#ifndef PERCWALK_FORMATS_TIFF_OME_H
#define PERCWALK_FORMATS_TIFF_OME_H

#include "formats/reader.h"

enum { OME_X, OME_Y, OME_Z, OME_C, OME_T, OME_AXES };

struct ome_image {
    char name[IMAGE_DATASET_SIZE];
    uint64_t sizes[OME_AXES]; /* with red, green and blue as one channel */
    double spacing[3];        /* along x, y and z, in one unit; 0 where it is not given */
    size_t first_span, span_count;
};

/* Start from {0}. */
struct ome {
    struct ome_image *images;
    size_t image_count, image_capacity;
    struct ome_span *spans; /* one for each TiffData */
    size_t span_count, span_capacity;
    bool is_sound;
};

/* It fails only for want of memory: ome_check tells whether the text made sense. */
bool ome_parse(const char *text, struct ome *ome, struct problem *problem);
bool ome_check(const struct ome *ome, struct problem *problem);
void ome_free(struct ome *ome);

uint64_t ome_planes(const struct ome_image *image);

/* The number of the directory of each of an image's planes, in a file of so many; to be released
 * with free(). It refuses a hyperstack, and an image of which the file lacks a part. */
bool ome_find_pages(const struct ome *ome, size_t index, size_t directories, uint64_t **pages,
                    struct problem *problem);

#endif
