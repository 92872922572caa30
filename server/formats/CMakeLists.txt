# What all formats share, then the formats. detect.c lists them.
target_sources(percwalk_server PRIVATE
               calibration.c datasets.c detect.c flat.c header.c open.c reader.c sample.c scratch.c
               shape.c slices.c stream.c value.c xml.c
               child/child.c child/parent.c
               input/inflate.c input/input.c input/packed.c input/text.c
               amira.c bmp.c folder.c gzip.c hdf5.c hdf5_array.c jpeg.c matlab.c
               metaimage.c npy.c nrrd.c png.c tiff.c tiff_note.c tiff_ome.c tiff_page.c
               tiff_series.c vti.c vti_data.c vtk.c vtk_grid.c zip.c zip_files.c)
