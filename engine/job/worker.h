/* What the engine may ask of a worker beyond percwalk/worker.h. */
#ifndef ENGINE_WORKER_H
#define ENGINE_WORKER_H

#include "percwalk.h"

/* Before it is fed: has it use the kernel of a longer walk time. Its parts are then fit only for
 * timing that kernel. */
void pw_worker_stand_for(pw_worker *worker, double walk_time);

#endif
