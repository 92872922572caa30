/* A new format gets a file of its own and a row in the table below. */
#include "formats/detect.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "formats/folder.h"
#include "formats/npy.h"

enum { ANYWHERE = -1 };

#define MAGIC(text) text, sizeof(text) - 1
#define HDF5_MAGIC MAGIC("\x89HDF\r\n\x1a\n")
#define CONVERT(code) "; convert it with: python3 -c \"" code "\""
#define NIFTI                                                                                      \
    "NIfTI" CONVERT("import nibabel, numpy; numpy.save('scan.npy', "                               \
                    "nibabel.load('scan.nii').dataobj)")
#define MANGLED_TIFF "a TIFF that has lost bytes; use curl --data-binary @FILE, not -d"
#define TEXT                                                                                       \
    "numbers as text, which do not give the shape" CONVERT(                                        \
        "import numpy; numpy.save('scan.npy', numpy.loadtxt('scan.txt').reshape(Z, Y, X))")

/* The first that matches decides. */
static const struct signature {
    int offset;
    const char *magic;
    size_t size;
    const struct reader_format *format;
    const char *guess; /* what it is and what to do, if it cannot be read */
} signatures[] = {
    {0, MAGIC("II*\0"), &tiff_format, NULL},
    {0, MAGIC("MM\0*"), &tiff_format, NULL},
    {0, MAGIC("II+\0"), &tiff_format, NULL},
    {0, MAGIC("MM\0+"), &tiff_format, NULL},
    {0, MAGIC("\x93NUMPY"), &npy_format, NULL},
    {0, MAGIC("\x89PNG"), &png_format, NULL},
    {0, MAGIC("\xff\xd8\xff"), &jpeg_format, NULL},
    {0, MAGIC("PK\x03\x04"), &zip_format, NULL},
    {0, MAGIC("PK\x05\x06"), &zip_format, NULL},
    {257, MAGIC("ustar"), &zip_format, NULL},
    {0, MAGIC("\x1f\x8b\x08"), &gzip_format, NULL},
    {0, MAGIC("MATLAB 7.3"), &matlab_hdf5_format, NULL},
    {0, MAGIC("MATLAB"), &matlab_format, NULL},
    {0, HDF5_MAGIC, &hdf5_format, NULL},
    {0, MAGIC("NRRD000"), &nrrd_format, NULL},
    {0, MAGIC("# AmiraMesh"), &amira_format, NULL},
    {0, MAGIC("# Avizo"), &amira_format, NULL},
    {0, MAGIC("# vtk DataFile"), &vtk_format, NULL},
    {0, MAGIC("--"), NULL, "a form, not the bare file; use curl --data-binary @FILE, not -F"},
    {512, HDF5_MAGIC, &hdf5_format, NULL},
    {1024, HDF5_MAGIC, &hdf5_format, NULL},
    {2048, HDF5_MAGIC, &hdf5_format, NULL},
    {208, MAGIC("MAP "), NULL,
     "MRC" CONVERT("import mrcfile, numpy; numpy.save('scan.npy', mrcfile.open('scan.mrc').data)")},
    {344, MAGIC("n+1\0"), NULL, NIFTI},
    {344, MAGIC("ni1\0"), NULL, NIFTI},
    {4, MAGIC("n+2\0"), NULL, NIFTI},
    {128, MAGIC("DICM"), NULL, "DICOM; " SLICES_DICOM_ADVICE},
    {0, MAGIC("BM"), &bmp_format, NULL},
    {0, MAGIC("II"), NULL, MANGLED_TIFF},
    {0, MAGIC("MM"), NULL, MANGLED_TIFF},
    {0, MAGIC("GIF8"), NULL, "a GIF; save it as TIFF or PNG"},
    {0, MAGIC("BZh"), NULL, "bzip2; unpack it with bunzip2"},
    {0,
     MAGIC("\xfd"
           "7zXZ"),
     NULL, "xz; unpack it with unxz"},
    {0, MAGIC("7z\xbc\xaf"), NULL, "a 7-Zip archive; unpack it with 7z x"},
    {0, MAGIC("# Created by Octave"), NULL, "Octave's own format; save it with save -v7"},
    {0, MAGIC("version https:"), NULL, "a Git LFS pointer; fetch the file with git lfs pull"},
    {ANYWHERE, MAGIC("<VTKFile"), &vti_format, NULL},
    {ANYWHERE, MAGIC("NDims"), &metaimage_format, NULL},
};

static bool matches(const struct signature *signature, const uint8_t *head, size_t size) {
    if (signature->offset == ANYWHERE)
        return memmem(head, size, signature->magic, signature->size);
    return size >= (size_t)signature->offset + signature->size &&
           !memcmp(head + signature->offset, signature->magic, signature->size);
}

/* Whether it is mostly digits and what stands between them, under a heading perhaps. */
static bool looks_like_numbers(const uint8_t *head, size_t size) {
    size_t digits = 0, gaps = 0;
    for (size_t i = 0; i < size; i++) {
        if (head[i] < '\t')
            return false;
        digits += head[i] >= '0' && head[i] <= '9';
        gaps += strchr(" \t\r\n,;.+-e", head[i]) != NULL;
    }
    return 4 * digits >= size && gaps > 0 && 4 * (digits + gaps) >= 3 * size;
}

static const struct reader_format *recognise(const uint8_t *head, size_t size,
                                             struct problem *problem) {
    const char *guess = looks_like_numbers(head, size) ? TEXT : NULL;
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        if (!matches(&signatures[i], head, size))
            continue;
        if (signatures[i].format)
            return signatures[i].format;
        guess = signatures[i].guess;
        break;
    }
    if (size == 0)
        problem_set(problem, 422, NULL, "the image file is empty");
    else if (guess)
        problem_set(problem, 415, NULL, "cannot read this format: it looks like %s", guess);
    else
        problem_set(problem, 415, NULL,
                    "unknown image format; use TIFF, NumPy, HDF5, MATLAB, NRRD, MetaImage, Amira, "
                    "VTK, PNG, BMP, JPEG, zip or gzip, or give a shape and type for raw voxels");
    return NULL;
}

bool detect_check_head(const uint8_t *head, size_t size, uint64_t *longest,
                       struct problem *problem) {
    const struct reader_format *format = recognise(head, size, problem);
    struct flat flat;
    if (format != &npy_format)
        return format;
    if (!npy_parse_header(head, size, &flat, problem))
        return false;
    if (flat.offset + flat_size(&flat) < *longest)
        *longest = flat.offset + flat_size(&flat);
    return true;
}

static const struct reader_format *choose_format(struct reader *reader, struct problem *problem) {
    struct stat status;
    if (fstat(reader->descriptor, &status) != 0) {
        problem_from_errno(problem, errno, "cannot read the image");
        return NULL;
    }
    if (S_ISDIR(status.st_mode))
        return &folder_format;
    if (reader->source.shape || reader->source.type)
        return &raw_format;
    uint8_t head[READER_HEAD_SIZE];
    size_t size = reader->bytes < sizeof head ? (size_t)reader->bytes : sizeof head;
    return reader_fetch(reader, 0, head, size, problem) ? recognise(head, size, problem) : NULL;
}

static bool open_format(struct reader *reader, struct problem *problem) {
    reader->format = choose_format(reader, problem);
    if (!reader->format)
        return false;
    snprintf(reader->format_name, sizeof reader->format_name, "%s", reader->format->name);
    if (!reader->format->open(reader, problem))
        return false;
    reader->notes.is_float32 =
        reader->form.type.kind == SAMPLE_FLOAT && reader->form.type.bits == 32;
    return !reader->source.dataset || reader->took_dataset ||
           problem_set(problem, 422, "dataset",
                       "the file holds one image, which has no name; leave dataset out");
}

bool detect_open(struct reader *reader, struct problem *problem) {
    static const struct reader_detector detector = {open_format, detect_check_head};
    static struct reader_files disk = {folder_open_file};
    reader->detector = &detector;
    reader->files = reader->source.may_name_files ? &disk : NULL;
    return open_format(reader, problem);
}
