#include "solve/sample/clusters.h"

#include <stdlib.h>

enum { SITES_PER_STEP = 1024, SITE_COST = 15 };

pw_status pw_clusters_start(struct clusters *clusters, const struct planes *planes,
                            uint32_t *labels) {
    const struct torus *torus = planes->torus;
    if (!ARRAY_RESERVE(clusters->positions, (size_t)torus->sites * (size_t)torus->dimension) ||
        !ARRAY_RESERVE(clusters->members, torus->sites))
        return PW_NO_MEMORY;
    clusters->planes = planes;
    clusters->labels = labels;
    clusters->count = clusters->wrapped = clusters->size = clusters->grown = 0;
    clusters->next_seed = clusters->next_joined = 0;
    return PW_OK;
}

static int32_t *position_of(const struct clusters *clusters, uint32_t site) {
    return clusters->positions.items + (size_t)site * (size_t)clusters->planes->torus->dimension;
}

static void add_member(struct clusters *clusters, uint32_t site) {
    clusters->planes->links[site] |= LINK_VISITED;
    clusters->labels[site] = clusters->count;
    clusters->members.items[clusters->size++] = site;
}

/* A cluster winds if it reaches a site that it has reached before at another position. */
static void grow_from(struct clusters *clusters, uint32_t site) {
    const struct torus *torus = clusters->planes->torus;
    const uint16_t *links = clusters->planes->links;
    const int32_t *here = position_of(clusters, site);
    const bool crosses = links[site] & LINK_CROSSES;
    for (unsigned open = links[site] & LINK_DIRECTIONS; open != 0; open &= open - 1) {
        int direction = link_direction(open);
        uint32_t next =
            torus_neighbour(torus, site, crosses ? torus_class(torus, site, direction) : direction);
        int32_t *there = position_of(clusters, next);
        const int8_t *delta = torus->delta[direction];
        if (links[next] & LINK_VISITED) {
            for (int axis = 0; axis < torus->dimension; axis++)
                clusters->wrapped |= (unsigned)(there[axis] != here[axis] + delta[axis]) << axis;
        } else {
            for (int axis = 0; axis < torus->dimension; axis++)
                there[axis] = here[axis] + delta[axis];
            add_member(clusters, next);
        }
    }
}

/* Positions from the centre make the uniform field, which a solve starts from, a good guess. */
static void finish_cluster(struct clusters *clusters) {
    const uint32_t *members = clusters->members.items;
    for (int axis = 0; clusters->size > 2 && axis < clusters->planes->torus->dimension; axis++) {
        int64_t sum = 0;
        for (uint32_t i = 0; i < clusters->size; i++)
            sum += position_of(clusters, members[i])[axis];
        const int32_t centre = (int32_t)(sum / clusters->size);
        for (uint32_t i = 0; centre != 0 && i < clusters->size; i++)
            position_of(clusters, members[i])[axis] -= centre;
    }
    clusters->count++;
    clusters->size = clusters->grown = 0;
}

bool pw_clusters_label(struct clusters *clusters, uint64_t *effort) {
    const struct torus *torus = clusters->planes->torus;
    for (int i = 0; i < SITES_PER_STEP; i++, *effort += SITE_COST) {
        if (clusters->size == 0) {
            while (clusters->next_seed < torus->sites &&
                   clusters->planes->links[clusters->next_seed] & LINK_VISITED)
                clusters->next_seed++;
            if (clusters->next_seed == torus->sites)
                return true;
            for (int axis = 0; axis < torus->dimension; axis++)
                position_of(clusters, clusters->next_seed)[axis] = 0;
            add_member(clusters, clusters->next_seed);
        }
        grow_from(clusters, clusters->members.items[clusters->grown++]);
        if (clusters->grown == clusters->size)
            finish_cluster(clusters);
    }
    return false;
}

/* Adds the edge from a site in a direction, unless it can carry no current. Sites are joined by the
 * harmonic mean of their conductivities. */
static void join(const struct clusters *clusters, const pw_model *model, struct network *network,
                 uint32_t site, int direction) {
    const struct planes *planes = clusters->planes;
    const struct torus *torus = planes->torus;
    const uint32_t next = torus_neighbour(torus, site, torus_class(torus, site, direction));
    const bool sigma1 = planes->links[site] & link_bit(direction);
    const bool mixed = model->percolation == PW_SITE &&
                       plane_has(planes->sites, site) != plane_has(planes->sites, next);
    if (model->limit == PW_INSULATOR) {
        double g = sigma1 ? 1 : mixed ? 2 * model->r / (1 + model->r) : model->r;
        double *x = network_add(network, site, next, g);
        for (int axis = 0; axis < torus->dimension; axis++)
            x[axis] = torus->delta[direction][axis];
        return;
    }
    const uint32_t from = clusters->labels[site], to = clusters->labels[next];
    const int32_t *here = position_of(clusters, site), *there = position_of(clusters, next);
    double *x = network_add(network, from, to, 1 + mixed);
    bool winds = false;
    for (int axis = 0; axis < torus->dimension; axis++) {
        int32_t gap = here[axis] + torus->delta[direction][axis] - there[axis];
        x[axis] = gap;
        winds |= gap != 0;
    }
    network->edge_count -= sigma1 | ((from == to) & !winds);
}

pw_status pw_clusters_join(struct clusters *clusters, const pw_model *model,
                           struct network *network, uint64_t *effort) {
    const struct torus *torus = clusters->planes->torus;
    if (clusters->next_joined == 0) {
        network->node_count = model->limit == PW_INSULATOR ? torus->sites : clusters->count;
        network->edge_count = 0;
    }
    uint32_t count = torus->sites - clusters->next_joined;
    count = count < SITES_PER_STEP ? count : SITES_PER_STEP;
    if (!pw_network_reserve(network, network->edge_count + count * (size_t)torus->directions / 2))
        return PW_NO_MEMORY;
    *effort += (uint64_t)count * SITE_COST;
    for (; count > 0; count--, clusters->next_joined++)
        for (int direction = 0; direction < torus->directions; direction += 2)
            join(clusters, model, network, clusters->next_joined, direction);
    return PW_OK;
}

size_t pw_clusters_bytes(const struct clusters *clusters) {
    return ARRAY_BYTES(clusters->positions) + ARRAY_BYTES(clusters->members);
}

void pw_clusters_free(struct clusters *clusters) {
    free(clusters->positions.items);
    free(clusters->members.items);
}
