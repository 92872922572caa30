target_sources(percwalk_server PRIVATE
               detect.c flat.c folder.c npy.c png.c reader.c sample.c shape.c stream.c tiff.c
               tiff_note.c tiff_page.c value.c)
