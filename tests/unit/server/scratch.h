/* A cmocka fixture: the state is the path of a new folder, which goes with all that is in it. */
#ifndef TESTS_SCRATCH_H
#define TESTS_SCRATCH_H

int scratch_make(void **state);
int scratch_remove(void **state);

#endif
