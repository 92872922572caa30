/* The energies of a periodic network (solve/network.h), by multigrid on one thread.
 *
 *     pw_network_solver_start(solver, network, axes, 1e-6);
 *     while (status == PW_OK && !pw_network_solver_done(solver))
 *         status = pw_network_solver_run(solver, 1000000);
 *     energies = pw_network_solver_energies(solver);
 *
 * The network may be disconnected, and have loops, parallel edges and nodes of any degree. Its
 * conductances must be from 0 to 1e30. Four axes are solved at once, in vector lanes.
 *
 * An energy is that of an actual potential, so it is never too low but for rounding. What is left
 * is estimated, not bounded, from how fast it falls. It depends on the network, the axis and the
 * tolerance alone: not on the CPU path, the other axes, earlier networks, or where a call to run
 * ended. An energy that falls below 1e-22 of the uniform field's is given as 0: nothing winds along
 * that axis.
 */
#ifndef ENGINE_NETWORK_SOLVER_H
#define ENGINE_NETWORK_SOLVER_H

#include "solve/network.h"

struct network_energies {
    double energy[PW_MAX_DIMENSION]; /* 0 for an axis that was not asked for */
    double error[PW_MAX_DIMENSION];  /* by how much it may be too high: at least the tolerance */
    int iterations;
    bool stalled; /* some axis stopped improving short of the tolerance */
};

/* It keeps its memory from one network to the next. */
struct network_solver;

/* The path must be supported. NULL if memory runs out. */
struct network_solver *pw_network_solver_new(pw_cpu cpu);
void pw_network_solver_free(struct network_solver *solver);

/* Drops any solve in hand. Bit a of `axes` asks for axis a, to a relative `tolerance` of 1e-12 or
 * more. The network, of fewer than 2^31 edges, is borrowed until the solve is done. */
void pw_network_solver_start(struct network_solver *solver, const struct network *network,
                             unsigned axes, double tolerance);

/* Works for about `effort` nanoseconds, as pw_walker_run does. After PW_NO_MEMORY the solver can
 * be started again, or freed. */
pw_status pw_network_solver_run(struct network_solver *solver, uint64_t effort);

bool pw_network_solver_done(const struct network_solver *solver);

/* Of a solve that is done. */
const struct network_energies *pw_network_solver_energies(const struct network_solver *solver);

/* The bytes that it holds now. */
size_t pw_network_solver_held(const struct network_solver *solver);

/* The most that it holds for networks of up to this size. */
size_t pw_network_solver_memory(uint64_t nodes, uint64_t edges);

#endif
