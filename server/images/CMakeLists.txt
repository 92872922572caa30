target_sources(percwalk_server PRIVATE
  flat.c folder.c npy.c png.c reader.c sample.c setup.c shape.c shelf.c slice.c specimen.c
  stream.c survey.c tiff.c tiff_note.c tiff_page.c)
