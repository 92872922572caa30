/* A sample's sigma1 clusters, found breadth first, and the whole sample as a network.
 *
 * That is what the iterative solver needs: a node for each site or, in the superconductor limit,
 * for each cluster, since a superconductor is all at one potential.
 */
#ifndef ENGINE_CLUSTERS_H
#define ENGINE_CLUSTERS_H

#include "base/array.h"
#include "solve/network.h"
#include "solve/sample/planes.h"

/* Start from {0}. */
struct clusters {
    const struct planes *planes;
    uint32_t *labels; /* each site's cluster; the caller's */
    uint32_t count;
    unsigned wrapped; /* a bit for each axis round which a cluster winds */

    ARRAY(int32_t) positions; /* of each site, by way of its cluster, from that cluster's centre */
    ARRAY(uint32_t) members;  /* of the cluster in hand, of which `grown` have been looked round */
    uint32_t size, grown;
    uint32_t next_seed, next_joined; /* sites */
};

/* Begins on a sample that has been linked, but not pruned. */
pw_status pw_clusters_start(struct clusters *clusters, const struct planes *planes,
                            uint32_t *labels);

/* Each of these works for some microseconds, which it adds to `effort`. The first labels sites,
 * and says when all are. The second then adds their bonds to a network, until all are joined. */
bool pw_clusters_label(struct clusters *clusters, uint64_t *effort);
pw_status pw_clusters_join(struct clusters *clusters, const pw_model *model,
                           struct network *network, uint64_t *effort);

static inline bool clusters_are_joined(const struct clusters *clusters) {
    return clusters->next_joined == clusters->planes->torus->sites;
}

size_t pw_clusters_bytes(const struct clusters *clusters);
void pw_clusters_free(struct clusters *clusters);

#endif
