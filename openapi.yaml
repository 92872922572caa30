openapi: 3.1.0
info:
  title: percwalk
  version: 2.0.0
  summary: A job server for the Walker Diffusion Method
  description: |
    Equation, figure and section numbers are those of C. DeW. Van Siclen, "Conductivity exponents
    at the percolation threshold" (2021).

    - An estimate `x` has its standard error beside it as `x_error`. What does not apply is null,
      never missing or NaN. Later releases may add fields.
    - Errors are RFC 9457 problem documents whose `detail` says what to change. An unknown path is
      a 404, and a wrong method a 405 with `Allow`.
    - Every GET answers HEAD, and every path OPTIONS.
    - Under `/v1`, a query parameter that is unknown or repeated is a 400. One that is empty, or
      whose name starts with `_`, is ignored.
    - A server on loopback with no tokens is open. Otherwise a viewer may read, a user may also
      submit and change their own, and an admin may change anyone's.
servers:
  - url: /
    description: The daemon that served this file
security:
  - token: []
  - {}
tags:
  - {name: jobs, description: "One medium, measured"}
  - {name: studies, description: "A job for each value of one field, with a table and a fit"}
  - {name: media, description: Uploaded images}
  - {name: server, description: The daemon itself}

paths:
  /v1/jobs:
    post:
      operationId: submitJob
      tags: [jobs]
      summary: Submit a job
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SpecRequest"}
            example: {dimension: 2, r: 0, walk_time: 100000, clusters: 10000}
      responses:
        "201":
          description: The job, which is on disk by now.
          headers:
            Location: {$ref: "#/components/headers/Location"}
            Idempotent-Replayed: {$ref: "#/components/headers/Idempotent-Replayed"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}
    get:
      operationId: listJobs
      tags: [jobs]
      summary: List jobs, newest first
      parameters:
        - $ref: "#/components/parameters/state"
        - $ref: "#/components/parameters/owner"
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/endedBefore"
        - name: study
          in: query
          description: Only the jobs of the study with this id.
          schema: {type: string}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/anyFormat"
      responses:
        "200":
          description: A page; as CSV or text, with a row for each.
          headers:
            Link: {$ref: "#/components/headers/Link"}
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JobPage"}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
            text/plain:
              schema: {$ref: "#/components/schemas/Text"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/bulk:
    post:
      operationId: changeJobs
      tags: [jobs]
      summary: Delete or cancel many jobs
      description: >-
        A study's job is never deleted: it is refused if named, and a date passes over it.
        After a 5xx some may be done, and the same request carries on.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/BulkRequest"}
            example: {action: delete, ended_before: "2026-01-31", dry_run: true}
      responses:
        "200":
          description: What was done, which is on disk by now, and what was refused.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/BulkReply"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getJob
      tags: [jobs]
      summary: Read a job, or wait for its end
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/anyFormat"
      responses:
        "200":
          description: The job; as CSV, one row with its main fields and a study table's columns.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
            text/plain:
              schema: {$ref: "#/components/schemas/Text"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}
    patch:
      operationId: renameJob
      tags: [jobs]
      summary: Rename a job
      description: In any state. Nothing else of the job changes.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Renaming"}
            example: {name: "cubic, final"}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}
    delete:
      operationId: deleteJob
      tags: [jobs]
      summary: Delete a job that has ended
      description: A study's jobs are deleted only with the study.
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/series:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getSeries
      tags: [jobs]
      summary: Read the convergence curve (Figs. 2 and 3)
      description: >-
        Rows are only ever appended, at counts fixed by the spec. The last row of a set is its final
        count.
      parameters:
        - name: after
          in: query
          description: Only the rows with a greater `seq`.
          schema: {type: integer, minimum: 0, default: 0}
        - name: wait
          in: query
          description: >-
            Holds the reply for up to this many seconds (3600 at most), until there are such rows or
            the job has ended.
          schema: {type: number, minimum: 0, default: 0}
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: The rows, by `seq`; `[]` while there are none.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/SeriesRow"}}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/times:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getTimes
      tags: [jobs]
      summary: Read the estimates at shorter times (Figs. 4 to 8)
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: >-
            A row for each time T × (1, 1/2, 1/5) × 10⁻ᵏ down to 1, ascending; `[]` while there are
            no data, and for a solve.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/TimesRow"}}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/sizes:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getSizes
      tags: [jobs]
      summary: Read a solved lattice's means at each size
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: A row for each size, ascending; `[]` while there are no data, and for other jobs.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/SizeRow"}}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/field:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getField
      tags: [jobs]
      summary: Download a solved image's potential or flux
      description: >-
        For jobs with `"fields": true`, once the axis is solved; otherwise a 409. Values are 32-bit
        floats in the result's `shape`, and the flux has a further axis for its components. The
        potential falls by 1 along the image, and is NaN outside the clusters that cross it. The
        flux is the current density in a unit field, so its mean over the sample is the conductivity.
      parameters:
        - $ref: "#/components/parameters/fieldAxis"
        - $ref: "#/components/parameters/quantity"
        - name: format
          in: query
          description: NumPy's, or a TIFF stack with a sample for each component.
          schema: {type: string, enum: [npy, tiff], default: npy}
      responses:
        "200":
          description: The file.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/octet-stream:
              schema: {type: string, format: binary}
            image/tiff:
              schema: {type: string, format: binary}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/field/slice:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getFieldSlice
      tags: [jobs]
      summary: Read one slice of a potential or flux
      parameters:
        - $ref: "#/components/parameters/fieldAxis"
        - $ref: "#/components/parameters/quantity"
        - name: component
          in: query
          description: Of the flux; without it, the magnitude.
          schema: {type: integer, minimum: 0, maximum: 2}
        - name: across
          in: query
          description: The axis that the slice cuts across.
          schema: {type: integer, minimum: 0, maximum: 2, default: 0}
        - name: index
          in: query
          description: Where along that axis, counted within any crop; the middle by default.
          schema: {type: integer, minimum: 0}
        - name: size
          in: query
          description: The most voxels to return along a side.
          schema: {type: integer, minimum: 1, maximum: 1024, default: 512}
      responses:
        "200":
          description: The slice; for an image of one or two dimensions, all of it.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/FieldSlice"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/walk:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getWalk
      tags: [jobs]
      summary: Replay one of the job's walks
      description: >-
        For walks on lattices with r = 0; other jobs get a 409. The replay stops at `sites` sites or
        after about half a second of work, and three run at once at most.
      parameters:
        - name: set
          in: query
          description: Which set, from 1.
          schema: {type: integer, minimum: 1, default: 1}
        - name: cluster
          in: query
          description: Which cluster of that set, from 1.
          schema: {type: integer, minimum: 1, default: 1}
        - name: sites
          in: query
          description: The most sites to return.
          schema: {type: integer, minimum: 1, maximum: 200000, default: 20000}
      responses:
        "200":
          description: The sites that it visited.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Walk"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/cancel:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: cancelJob
      tags: [jobs]
      summary: Cancel a job
      description: >-
        Safe to repeat, and results so far stay. A job that has ended in another way gets a 409.
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/pause:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: pauseJob
      tags: [jobs]
      summary: Pause a job
      description: >-
        Safe to repeat, and results so far stay. A job that has ended in another way gets a 409.
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/resume:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: resumeJob
      tags: [jobs]
      summary: Resume a paused job
      description: >-
        Safe to repeat, and results so far stay. A job that has ended in another way gets a 409.
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/jobs/{id}/extend:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: extendJob
      tags: [jobs]
      summary: Carry a job on to more clusters
      description: >-
        Nothing is redone, and `result` ends up equal to that of a job asked for this many at the
        start. A job that has ended, in any way, is queued again; a paused one stays paused. Safe to
        repeat. It is a 409 if the job solves an image, or its image has been deleted.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Extension"}
            example: {clusters: 100000}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies:
    post:
      operationId: submitStudy
      tags: [studies]
      summary: Submit a study
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/StudyRequest"}
            example:
              spec: {dimension: 2, percolation: bond, walk_time: auto, target_error: 0.01}
              vary: {r: [0.1, 0.03, 0.01]}
      responses:
        "201":
          description: The study, which is on disk by now with all its jobs.
          headers:
            Location: {$ref: "#/components/headers/Location"}
            Idempotent-Replayed: {$ref: "#/components/headers/Idempotent-Replayed"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Study"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}
    get:
      operationId: listStudies
      tags: [studies]
      summary: List studies, newest first
      parameters:
        - $ref: "#/components/parameters/state"
        - $ref: "#/components/parameters/owner"
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/endedBefore"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/anyFormat"
      responses:
        "200":
          description: A page; as CSV or text, with a row for each.
          headers:
            Link: {$ref: "#/components/headers/Link"}
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/StudyPage"}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
            text/plain:
              schema: {$ref: "#/components/schemas/Text"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies/bulk:
    post:
      operationId: changeStudies
      tags: [studies]
      summary: Delete or cancel many studies
      description: >-
        A study's jobs go with it.
        After a 5xx some may be done, and the same request carries on.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/BulkRequest"}
            example: {action: delete, ended_before: "2026-01-31", dry_run: true}
      responses:
        "200":
          description: What was done, which is on disk by now, and what was refused.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/BulkReply"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getStudy
      tags: [studies]
      summary: Read a study, or wait for its end
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/anyFormat"
      responses:
        "200":
          description: The study; as CSV, its table.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Study"}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
            text/plain:
              schema: {$ref: "#/components/schemas/Text"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}
    patch:
      operationId: renameStudy
      tags: [studies]
      summary: Rename a study
      description: In any state. Jobs that still have the names that it gave them are renamed with it.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Renaming"}
            example: {name: "cubic, final"}
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}
    delete:
      operationId: deleteStudy
      tags: [studies]
      summary: Delete a study that has ended, with its jobs
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies/{id}/table:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getStudyTable
      tags: [studies]
      summary: Read a study's table alone
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: A row for each value, which fills in as its job runs.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/StudyRow"}}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies/{id}/cancel:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: cancelStudy
      tags: [studies]
      summary: Cancel a study's jobs
      description: Safe to repeat. Jobs that have ended are passed over.
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies/{id}/pause:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: pauseStudy
      tags: [studies]
      summary: Pause a study's jobs
      description: Safe to repeat. Jobs that have ended are passed over.
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/studies/{id}/resume:
    parameters:
      - $ref: "#/components/parameters/id"
    post:
      operationId: resumeStudy
      tags: [studies]
      summary: Resume a study's jobs
      description: Safe to repeat. Jobs that have ended are passed over.
      responses:
        "200": {$ref: "#/components/responses/Study"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/estimates:
    post:
      operationId: estimate
      tags: [jobs]
      summary: Estimate what a job or a study would cost
      description: |
        It times a scaled-down trial, answers within a second and submits nothing. It refuses what
        a submission would, but for `--max-cpu-hours`. Three are made at once; a fourth gets a 429.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: "#/components/schemas/SpecRequest"
                - $ref: "#/components/schemas/StudyRequest"
            example: {dimension: 2, walk_time: 1000000, clusters: 100000}
      responses:
        "200":
          description: The estimate.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Estimate"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/media:
    post:
      operationId: uploadMedium
      tags: [media]
      summary: Upload an image
      description: >-
        The body is the file itself: TIFF, NumPy, HDF5, MATLAB, NRRD, MetaImage, Amira, VTK, PNG,
        BMP or JPEG; a zip or gzip of one, or a zip of slices; or raw voxels with `shape` and `type`.
        It is stored once, by content. A file of several images is refused with their names and the
        field `dataset`.
      parameters:
        - name: name
          in: query
          description: A label, such as the file's name.
          schema: {type: string}
        - name: dataset
          in: query
          description: Which image, if the file holds several. Each has an id of its own.
          schema: {type: string}
        - name: shape
          in: query
          description: For raw voxels, the sides between commas, slowest axis first.
          schema: {type: string, examples: ["100,200,300"]}
        - name: type
          in: query
          description: For raw voxels, their type.
          schema: {type: string, examples: [uint8]}
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema: {type: string, format: binary}
      responses:
        "200":
          description: The same content was stored already.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Medium"}
        "201":
          description: The image, stored.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Medium"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/UnsupportedImage"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}
    get:
      operationId: listMedia
      tags: [media]
      summary: List images, newest first
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/anyFormat"
      responses:
        "200":
          description: A page; as CSV or text, with a row for each.
          headers:
            Link: {$ref: "#/components/headers/Link"}
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MediumPage"}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
            text/plain:
              schema: {$ref: "#/components/schemas/Text"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/media/{id}:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getMedium
      tags: [media]
      summary: Read an image's shape and values
      responses:
        "200":
          description: The image.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Medium"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}
    delete:
      operationId: deleteMedium
      tags: [media]
      summary: Delete an image that no unended job needs
      responses:
        "204": {$ref: "#/components/responses/Deleted"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/DiskFull"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/media/{id}/slice:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getSlice
      tags: [media]
      summary: Read one slice of an image
      parameters:
        - name: axis
          in: query
          description: The axis that the slice cuts across. Axis 0 is the fastest to read.
          schema: {type: integer, minimum: 0, maximum: 2, default: 0}
        - name: index
          in: query
          description: Where along that axis; the middle by default.
          schema: {type: integer, minimum: 0}
        - name: size
          in: query
          description: The most voxels to return along a side.
          schema: {type: integer, minimum: 1, maximum: 1024, default: 512}
      responses:
        "200":
          description: The slice; for an image of one or two dimensions, all of it.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Slice"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Refused"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/usage:
    get:
      operationId: getUsage
      tags: [server]
      summary: Read CPU time and disk by owner
      description: An admin gets every owner's row, and anyone else only their own.
      parameters:
        - $ref: "#/components/parameters/format"
      responses:
        "200":
          description: A row for each owner who has ever stored anything, by name.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/UsageRow"}}
            text/csv:
              schema: {$ref: "#/components/schemas/Csv"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /v1/server:
    get:
      operationId: getServer
      tags: [server]
      summary: Learn who you are here, and what the server allows
      description: It needs no token, but one that is sent must be valid.
      responses:
        "200":
          description: The description.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Server"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /healthz:
    get:
      operationId: getHealth
      tags: [server]
      summary: Check that the daemon answers
      security: []
      responses:
        "200":
          description: It does, even if its disk is full or its database damaged.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Health"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /metrics:
    get:
      operationId: getMetrics
      tags: [server]
      summary: Read the metrics
      description: The series `percwalk_owner_*` cover the owners that `/v1/usage` shows the caller.
      responses:
        "200":
          description: Prometheus's text format.
          content:
            text/plain:
              schema: {type: string}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /openapi.yaml:
    get:
      operationId: getDescription
      tags: [server]
      summary: Read this description
      security: []
      responses:
        "200":
          description: This file.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/yaml:
              schema: {type: string}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /:
    get:
      operationId: getDashboard
      tags: [server]
      summary: Open the dashboard
      security: []
      responses:
        "200":
          description: The page. It loads its files from under `/assets/`.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            text/html:
              schema: {type: string}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

  /assets/{file}:
    parameters:
      - {name: file, in: path, required: true, schema: {type: string}}
    get:
      operationId: getAsset
      tags: [server]
      summary: Read one of the dashboard's files
      security: []
      responses:
        "200":
          description: A script, a style sheet or an icon.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            "*/*":
              schema: {type: string}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "429": {$ref: "#/components/responses/TooMany"}
        "503": {$ref: "#/components/responses/Unavailable"}
        default: {$ref: "#/components/responses/OtherProblem"}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: From `percwalk token add NAME`.

  parameters:
    id:
      name: id
      in: path
      required: true
      schema: {type: string}
    idempotencyKey:
      name: Idempotency-Key
      in: header
      description: >-
        Makes a retry safe: the same owner, key and body get what the first request made, for as
        long as that exists. The same key with another body is a 422.
      schema: {type: string, minLength: 1, maxLength: 255}
    wait:
      name: wait
      in: query
      description: >-
        Holds the reply for up to this many seconds (3600 at most), until the job or study has
        ended. The reply is a 200 either way, so look at `state`.
      schema: {type: number, minimum: 0, default: 0}
    format:
      name: format
      in: query
      description: "Overrides the Accept header; `Accept: text/csv` also gives CSV."
      schema: {type: string, enum: [json, csv]}
    anyFormat:
      name: format
      in: query
      description: "Overrides the Accept header, which can ask for CSV. `text` is for a person."
      schema: {type: string, enum: [json, csv, text]}
    fieldAxis:
      name: axis
      in: query
      description: The axis along which the field was applied; by default, the first of `axes`.
      schema: {type: integer, minimum: 0, maximum: 2}
    quantity:
      name: quantity
      in: query
      description: Which field.
      schema: {type: string, enum: [potential, flux], default: potential}
    state:
      name: state
      in: query
      description: Only those in this state, or in one of several between commas.
      schema: {type: string, examples: ["queued,running"]}
    owner:
      name: owner
      in: query
      description: Only this owner's.
      schema: {type: string}
    name:
      name: name
      in: query
      description: Only those with exactly this name.
      schema: {type: string}
    search:
      name: search
      in: query
      description: Only those with this text in their name, in any letter case. It has no wildcards.
      schema: {type: string}
    endedBefore:
      name: ended_before
      in: query
      description: >-
        Only those whose `finished_at` is before this date or RFC 3339 time. A date stands for its
        start, and the zone is UTC unless one is given.
      schema: {type: string, examples: ["2026-01-31", "2026-01-31T18:00:00+01:00"]}
    limit:
      name: limit
      in: query
      description: The most on a page. More than 1000 counts as 1000.
      schema: {type: integer, minimum: 1, default: 50}
    cursor:
      name: after
      in: query
      description: The `next` of the page before.
      schema: {type: string}

  headers:
    ETag:
      description: Send it back as If-None-Match, to get a 304 if nothing has changed.
      required: true
      schema: {type: string}
    Link:
      description: With CSV or text, the next page as `rel="next"`, if there is one.
      schema: {type: string}
    Location:
      description: The path of what was made.
      required: true
      schema: {type: string}
    Idempotent-Replayed:
      description: Present if the Idempotency-Key was known, so that nothing new was made.
      schema: {type: string, enum: ["true"]}
    Retry-After:
      description: Seconds to wait before trying again.
      required: true
      schema: {type: integer}
    WWW-Authenticate:
      description: Names the Bearer scheme.
      required: true
      schema: {type: string}

  responses:
    Job:
      description: The job.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Job"}
    Study:
      description: The study.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Study"}
    Deleted:
      description: It is gone.
    NotModified:
      description: It still has the ETag given in If-None-Match.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
    BadRequest:
      description: The body is not JSON, or a query parameter or header is malformed.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unauthorized:
      description: A token is needed, or the one sent is not valid.
      headers:
        WWW-Authenticate: {$ref: "#/components/headers/WWW-Authenticate"}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Forbidden:
      description: >-
        The token's role is too low, or the thing is another owner's; or the server is open, and the
        request came from a foreign web page or by a foreign host name.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    NotFound:
      description: Nothing has this id.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Conflict:
      description: Its kind or its present state does not allow that.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    TooLarge:
      description: >-
        The body is too long: over 256 KiB of JSON, or an image over the limit for uploads.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    UnsupportedImage:
      description: The file is in no format that percwalk reads.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Refused:
      description: >-
        A value is unknown, out of range, or makes no sense with the others; `field` names it.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    TooMany:
      description: Too many connections, waiting polls, replays, or queued jobs of this owner.
      headers:
        Retry-After: {$ref: "#/components/headers/Retry-After"}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unavailable:
      description: The server is out of memory, stopping, or took too long.
      headers:
        Retry-After: {$ref: "#/components/headers/Retry-After"}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    DiskFull:
      description: The disk is full. Nothing was changed, and reads still work.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    OtherProblem:
      description: >-
        413 for a body of over 256 KiB where none is needed, 414 for a path and query of over 4096
        bytes, or 500 for a fault that the log describes.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}

  schemas:
    Error:
      description: >-
        The standard error of the field whose name it extends; for a solved image, a bound on the
        error.
      type: [number, "null"]
      minimum: 0

    Systematic:
      description: How far the exponent whose name it extends depends on the range and form of the fit.
      type: [number, "null"]
      minimum: 0

    Time:
      description: RFC 3339, in UTC; null until it has happened.
      type: [string, "null"]
      format: date-time

    State:
      description: The last three are ends. A running job that gives way to others is queued again.
      type: string
      enum: [queued, running, paused, succeeded, failed, cancelled]

    Csv:
      description: >-
        A header and a line a row, with the JSON rows' columns. Null is empty, and text that a
        spreadsheet would take for a formula gets a leading apostrophe. Except for media, the last
        columns say what a row is from: `source` (an id), `source_seed`, `version`, `stream`,
        `image`, and `spec`, which stands only in a reply's first row from each source. They hold
        no comma or `#`: the spec is JSON with `;` for each comma.
      type: string
    Text:
      description: A summary within 80 columns. Its layout may change; programs should read JSON.
      type: string
    Problem:
      description: An error, as in RFC 9457.
      type: object
      required: [type, title, status, detail, field]
      properties:
        type: {type: string, description: "Always about:blank."}
        title: {type: string, description: The status's name.}
        status: {type: integer}
        detail: {type: string, minLength: 1, description: What went wrong and what to change.}
        field: {type: [string, "null"], description: The field or parameter to blame.}

    SpecRequest:
      description: >-
        A spec as it may be sent. A lattice job needs `dimension` and, to walk, `walk_time` and
        `clusters` or `target_error`; an image job needs `medium` and `phases`. A field of the other
        method is refused. Null stands for absent. `1e5`,
        `100000.0` and `"100000"` are one count. Any content type, a byte-order mark, UTF-16, and
        another letter case in keys and words all work. An unknown or repeated key is refused.
      type: object
      properties:
        method:
          description: Whether to sample the walker's diffusion, or solve Kirchhoff's equations.
          type: string
          enum: [walk, solve]
          default: walk
        dimension: {type: integer, minimum: 1, maximum: 6}
        percolation: {type: string, enum: [site, bond], default: site}
        lattice:
          description: The last two are for bonds in two dimensions.
          type: string
          enum: [hypercubic, triangular, sierpinski]
          default: hypercubic
        level: {type: [integer, "null"], maximum: 20, description: Of the Sierpinski triangles.}
        p:
          description: The fraction of σ1.
          oneOf:
            - {type: [number, "null"], minimum: 0, maximum: 1}
            - {type: string, enum: [critical]}
          default: critical
        r:
          description: σ2/σ1; 0 is conductor/insulator.
          type: number
          minimum: 0
          maximum: 1
          default: 0
        ensemble:
          description: Whether walks on finite clusters count in the means.
          type: [string, "null"]
          enum: [percolating, all, null]
          default: percolating
        start:
          description: Whether walks start on any site alike, or in proportion to σ.
          type: [string, "null"]
          enum: [uniform, equilibrium, null]
          default: uniform
        limit:
          description: What r = 0 stands for in a solve, σ = 1 and 0 or σ = ∞ and 1.
          type: [string, "null"]
          enum: [insulator, superconductor, null]
          default: insulator
        size:
          description: >-
            The side L of the periodic samples that are solved, or a list of sides. By default, a
            ladder that suits the dimension and the precision.
          type: [integer, array, "null"]
          minimum: 2
          items: {type: integer, minimum: 2}
          maxItems: 32
        medium: {type: [string, "null"], description: The id of an uploaded image.}
        dataset:
          description: Which image of the file, if it holds several. The medium fills it in.
          type: [string, "null"]
        phases:
          description: >-
            The conductivity of each voxel value ("85", "0.5", "nan"), inclusive range ("0-89"),
            side of a threshold ("<0.5", ">=0.5") or colour ("#ff0000"); or "outside", for voxels
            that are no part of the sample. To solve, a conductivity may be a list with one for
            each axis.
          type: object
          additionalProperties:
            oneOf:
              - {type: number, minimum: 0}
              - {type: string, enum: [outside]}
              - {type: array, items: {type: number, minimum: 0}, maxItems: 3}
        crop:
          description: >-
            A [start, stop] for each axis, as in NumPy, but refused if it reaches past the image.
          type: [array, "null"]
          items: {type: array, items: {type: [integer, "null"]}, minItems: 2, maxItems: 2}
        cylinder:
          description: Voxels whose centres lie beyond it are outside. A crop does not move it.
          type: [object, "null"]
          required: [axis]
          properties:
            axis: {type: integer, minimum: 0, maximum: 2}
            radius:
              description: In voxels; by default, the widest that fits.
              type: [number, "null"]
            centre:
              description: Indices along the other two axes; by default, the middle.
              type: [array, "null"]
              items: {type: number}
        boundary:
          description: How the image tiles space.
          type: string
          enum: [mirror, periodic]
          default: mirror
        spacing:
          description: >-
            A voxel's sides, slowest axis first. By default, those that the file gives; an echo has
            null for cubes.
          type: [array, "null"]
          items: {type: number}
        axes:
          description: The axes wanted; by default, all. The others are null in the result.
          type: [array, "null"]
          items: {type: integer, minimum: 0, maximum: 2}
        fields:
          description: Whether a solved image keeps its potential and flux.
          type: [boolean, "null"]
          default: false
        laps:
          description: An image walk lasts this many walk times, and time origins are averaged.
          type: [integer, "null"]
        walk_time:
          description: T; or "auto", where the medium is diffusive at long times.
          oneOf:
            - {type: [number, "null"], minimum: 0.01, maximum: 1000000000000}
            - {type: string, enum: [auto]}
        bias_limit:
          description: The relative bias that "auto" aims below.
          type: [number, "null"]
        clusters:
          description: >-
            Walks averaged, per set: the paper's N_pc; or samples solved of the largest size, smaller
            sizes getting more. With `target_error`, an upper bound.
          type: [integer, "null"]
          minimum: 1
          maximum: 1000000000000
        target_error:
          description: >-
            Stop once the relative error of `conductivity` (if that is null, of `mean_r2`) is this
            small. For a solved lattice it is that of the exponent, if there is one, and else of
            `conductivity` or `resistivity`; without `clusters` it is 0.005 by default. For a solved
            image it bounds each axis's error, and is 10⁻⁴ by default.
          type: [number, "null"]
        sets:
          description: Independent repeats, which `result` pools.
          type: [integer, "null"]
          minimum: 1
          maximum: 100
          default: 1
        seed:
          description: Drawn if it is absent.
          type: integer
          minimum: 0
          maximum: 9007199254740991
        name: {type: [string, "null"], maxLength: 200, description: A label.}
        priority:
          description: Order among the owner's jobs; higher runs first.
          type: integer
          minimum: -1000000
          maximum: 1000000
          default: 0
        executor: {type: string, enum: [local, slurm], default: local}

    Spec:
      description: A spec with every default filled in. Posting it again repeats the job.
      allOf:
        - $ref: "#/components/schemas/SpecRequest"
      required: [walk_time, bias_limit, clusters, target_error, sets, seed, name, priority, executor]
      oneOf:
        - required: [dimension, percolation, lattice, level, p, r, ensemble, start]
        - required: [medium, phases, boundary, spacing, laps]
    Extension:
      description: The new size of a job.
      type: object
      required: [clusters]
      properties:
        clusters: {type: integer, minimum: 1, description: "The new total, per set."}

    Renaming:
      description: A new name.
      type: object
      required: [name]
      properties:
        name: {type: [string, "null"], maxLength: 200, description: Null or empty for none.}

    BulkRequest:
      description: An action, and either `ids` or `ended_before`. No value may be null.
      type: object
      required: [action]
      properties:
        action: {type: string, enum: [delete, cancel]}
        ids: {type: array, items: {type: string}, description: An empty list selects nothing.}
        ended_before:
          type: string
          description: >-
            To delete all that ended before this date or time, written as for a list. It covers a
            user's own. For an admin it covers every owner's, unless `owner` is given.
        owner: {type: string, description: Only this owner's. A user may name no other.}
        dry_run: {type: boolean, default: false, description: "Reply as usual, and change nothing."}

    BulkReply:
      description: The outcome of a bulk request.
      type: object
      required: [count, ids, refused]
      properties:
        count: {type: integer, description: How many were done.}
        ids: {type: array, items: {type: string}, description: Those done.}
        refused:
          type: array
          description: The others, each with the error that a request for it alone would get.
          items:
            type: object
            required: [id, status, detail]
            properties:
              id: {type: string}
              status: {type: integer}
              detail: {type: string}

    Job:
      description: A job.
      type: object
      required:
        [id, state, name, owner, study, spec, medium_name, progress, result, error, engine,
         cpu_seconds, created_at, started_at, finished_at]
      properties:
        id: {type: string}
        state: {$ref: "#/components/schemas/State"}
        name: {type: [string, "null"], description: The spec's.}
        owner:
          description: The name of the token that submitted it, or "local" on an open server.
          type: [string, "null"]
        study: {type: [string, "null"], description: The id of the study that it is part of.}
        spec: {$ref: "#/components/schemas/Spec"}
        medium_name:
          description: The name that its image had when it was submitted, which outlasts the image.
          type: [string, "null"]
        progress: {$ref: "#/components/schemas/Progress"}
        result:
          description: Null until there are data, then the estimate so far.
          oneOf:
            - $ref: "#/components/schemas/Result"
            - type: "null"
        error: {type: [string, "null"], description: Why it failed.}
        engine: {$ref: "#/components/schemas/Engine"}
        cpu_seconds: {type: [number, "null"], description: Spent on the work.}
        created_at: {$ref: "#/components/schemas/Time"}
        started_at: {$ref: "#/components/schemas/Time"}
        finished_at: {$ref: "#/components/schemas/Time"}

    Progress:
      description: How far a job is, in clusters over all its sets, or in a solved image's axes.
      type: object
      required: [done, total, eta_seconds, stage, walk_time, waiting_for]
      properties:
        done: {type: integer}
        total: {type: integer, description: "With `target_error`, a forecast."}
        eta_seconds:
          description: While it runs. Until its first units end, it assumes a typical CPU.
          type: [number, "null"]
        stage:
          description: 0 for the measurement. Trial runs in search of a walk time count from 1.
          type: integer
        walk_time: {type: [number, "null"], description: Of that stage.}
        waiting_for:
          description: >-
            Why no task of a Slurm job is running: Slurm's reason, such as `Priority`, or a few
            words of the server's own. For a local job, that it must take turns after the daemon
            ran out of memory. Otherwise null.
          type: [string, "null"]

    Engine:
      description: What made the numbers.
      type: object
      required: [version, stream]
      properties:
        version: {type: string}
        stream: {type: integer, description: Goes up when a release changes the random streams.}

    JobPage:
      description: A page of a list.
      type: object
      required: [jobs, next]
      properties:
        jobs:
          type: array
          items: {$ref: "#/components/schemas/Job"}
        next:
          description: Pass it as `after` for the next page; null on the last.
          type: [string, "null"]

    Quantities:
      description: >-
        The quantities of Sec. V at one time. They are null for a solve, but for `conductivity`,
        and in a study's table until the job has data.
      type: object
      required:
        [walk_time, walks, n_pc, n_fc, n_inactive, mean_t, mean_t_error, mean_r, mean_r_error,
         mean_r2, mean_r2_error, mean_moves, mean_moves_error, mean_sites, mean_sites_error,
         percolating_fraction, percolating_fraction_error, diffusivity, diffusivity_error,
         conductivity, conductivity_error]
      properties:
        walk_time: {type: [number, "null"], description: T.}
        walks: {type: [integer, "null"], description: Walks started.}
        n_pc: {type: [integer, "null"], description: Those on percolating clusters.}
        n_fc: {type: [integer, "null"], description: Those on finite clusters.}
        n_inactive:
          description: Those on sites that they could not leave.
          type: [integer, "null"]
        mean_t: {type: [number, "null"], description: ⟨t⟩.}
        mean_t_error: {$ref: "#/components/schemas/Error"}
        mean_r: {type: [number, "null"], description: ⟨R⟩.}
        mean_r_error: {$ref: "#/components/schemas/Error"}
        mean_r2: {type: [number, "null"], description: ⟨R²⟩.}
        mean_r2_error: {$ref: "#/components/schemas/Error"}
        mean_moves: {type: [number, "null"], description: Moves in a walk.}
        mean_moves_error: {$ref: "#/components/schemas/Error"}
        mean_sites: {type: [number, "null"], description: "⟨S⟩: sites visited."}
        mean_sites_error: {$ref: "#/components/schemas/Error"}
        percolating_fraction: {type: [number, "null"], description: p' (Eqs. 39 and A12).}
        percolating_fraction_error: {$ref: "#/components/schemas/Error"}
        diffusivity: {type: [number, "null"], description: ⟨R²⟩/2dt (Eq. 4).}
        diffusivity_error: {$ref: "#/components/schemas/Error"}
        conductivity:
          description: >-
            For walks, from the late slope (Eqs. 3, A3 and A6), and null at or below threshold with
            r = 0. For a solved lattice, the mean over samples and axes.
          type: [number, "null"]
        conductivity_error: {$ref: "#/components/schemas/Error"}

    SizeColumns:
      description: >-
        Means over the solved samples of one size, and over their axes. Null for other jobs, and
        absent from results that release 1 stored.
      type: object
      properties:
        size: {type: [integer, array, "null"], description: "L; a list only where a study varies lists."}
        samples: {type: [integer, "null"]}
        conductivity: {type: [number, "null"]}
        conductivity_error: {$ref: "#/components/schemas/Error"}
        resistivity: {type: [number, "null"], description: In its place among superconductors.}
        resistivity_error: {$ref: "#/components/schemas/Error"}
        wrapping_fraction: {type: [number, "null"], description: How often a σ1 cluster winds round an axis.}
        wrapping_fraction_error: {$ref: "#/components/schemas/Error"}
        nonzero_mean: {type: [number, "null"], description: "Of either, over the cases that are not 0."}
        nonzero_mean_error: {$ref: "#/components/schemas/Error"}
        local_exponent: {type: [number, "null"], description: "Of its fall from the size before, at threshold."}
        local_exponent_error: {$ref: "#/components/schemas/Error"}
        fitted_exponent: {type: [number, "null"], description: The same as the scaling fit has it.}

    SizeRow:
      description: What the samples of one size gave.
      type: object
      allOf:
        - $ref: "#/components/schemas/SizeColumns"
      required:
        [size, samples, conductivity, conductivity_error, resistivity, resistivity_error,
         wrapping_fraction, wrapping_fraction_error, nonzero_mean, nonzero_mean_error,
         local_exponent, local_exponent_error, fitted_exponent]

    Result:
      description: >-
        A function of the spec and `engine.stream` alone, to the last bit. It holds the row of the
        last time, or of the largest size.
      type: object
      allOf:
        - $ref: "#/components/schemas/Quantities"
        - $ref: "#/components/schemas/SizeColumns"
      required: [exponents, axes, off_diagonal, volume_fractions, warnings]
      properties:
        exponents:
          description: At threshold with r = 0.
          oneOf:
            - $ref: "#/components/schemas/ExponentKinds"
            - type: "null"
        axes:
          description: For images, slowest axis first.
          type: [array, "null"]
          items: {$ref: "#/components/schemas/Axis"}
        off_diagonal:
          description: For periodic images.
          type: [array, "null"]
          items: {$ref: "#/components/schemas/OffDiagonal"}
        shape:
          description: For images, the sides that were measured, after any crop.
          type: [array, "null"]
          items: {type: integer}
        provisional:
          description: >-
            True while a job seeks its walk time. The result and `times` are then its latest trial's,
            and not to be quoted. Results stored by release 1 lack it.
          type: boolean
        inside_fraction:
          description: For images, the share of those voxels that is sample, not outside.
          type: [number, "null"]
        volume_fractions:
          description: For images, the share of the sample under each key of `phases`.
          type: [object, "null"]
          additionalProperties: {type: number}
        warnings:
          type: array
          items: {$ref: "#/components/schemas/Warning"}

    ExponentKinds:
      description: >-
        `paper` is formed as the paper does, with an amplitude of 1. `slope` is free of that
        assumption. Both are null for a solve. `scaling` is the one to quote, and is null until the
        data can bear its fit.
      type: object
      required: [paper, slope]
      properties:
        paper:
          oneOf:
            - $ref: "#/components/schemas/Exponents"
            - type: "null"
        slope:
          oneOf:
            - $ref: "#/components/schemas/SlopeExponents"
            - type: "null"
        scaling:
          oneOf:
            - $ref: "#/components/schemas/ScalingExponents"
            - type: "null"

    ConductivityExponents:
      description: With corrections to scaling. Superconductors have s in place of t.
      type: object
      required:
        [t_over_nu, t_over_nu_error, t_over_nu_systematic, t, t_error, t_systematic, s_over_nu,
         s_over_nu_error, s_over_nu_systematic, s, s_error, s_systematic]
      properties:
        t_over_nu: {type: [number, "null"], description: t/ν.}
        t_over_nu_error: {$ref: "#/components/schemas/Error"}
        t_over_nu_systematic: {$ref: "#/components/schemas/Systematic"}
        t: {type: [number, "null"]}
        t_error: {$ref: "#/components/schemas/Error"}
        t_systematic: {$ref: "#/components/schemas/Systematic"}
        s_over_nu: {type: [number, "null"], description: s/ν.}
        s_over_nu_error: {$ref: "#/components/schemas/Error"}
        s_over_nu_systematic: {$ref: "#/components/schemas/Systematic"}
        s: {type: [number, "null"]}
        s_error: {$ref: "#/components/schemas/Error"}
        s_systematic: {$ref: "#/components/schemas/Systematic"}

    ScalingExponents:
      description: From a fit over a walk's times, or over the sizes of samples.
      type: object
      allOf:
        - $ref: "#/components/schemas/ConductivityExponents"
      required: [d_w, d_w_error, d_w_systematic]
      properties:
        d_w: {type: [number, "null"], description: The walk dimension.}
        d_w_error: {$ref: "#/components/schemas/Error"}
        d_w_systematic: {$ref: "#/components/schemas/Systematic"}

    Exponents:
      description: The exponents of Table I.
      type: object
      required:
        [d_w, d_w_error, t_over_nu, t_over_nu_error, t, t_error, d_s, d_s_error, visited_dimension,
         visited_dimension_error, beta_over_nu, beta_over_nu_error, beta_over_nu_r2,
         beta_over_nu_r2_error]
      properties:
        d_w: {type: [number, "null"], description: "The walk dimension; with ensemble `all`, d_w†."}
        d_w_error: {$ref: "#/components/schemas/Error"}
        t_over_nu: {type: [number, "null"], description: t/ν.}
        t_over_nu_error: {$ref: "#/components/schemas/Error"}
        t: {type: [number, "null"], description: The conductivity exponent.}
        t_error: {$ref: "#/components/schemas/Error"}
        d_s: {type: [number, "null"], description: The spectral dimension.}
        d_s_error: {$ref: "#/components/schemas/Error"}
        visited_dimension: {type: [number, "null"], description: D_s.}
        visited_dimension_error: {$ref: "#/components/schemas/Error"}
        beta_over_nu: {type: [number, "null"], description: "β/ν, from ⟨R⟩."}
        beta_over_nu_error: {$ref: "#/components/schemas/Error"}
        beta_over_nu_r2: {type: [number, "null"], description: "β/ν, from ⟨R²⟩."}
        beta_over_nu_r2_error: {$ref: "#/components/schemas/Error"}

    SlopeExponents:
      description: >-
        From the last decade of time, with jackknife errors. Each `x_drift` is `x` less its value a
        decade earlier.
      type: object
      allOf:
        - $ref: "#/components/schemas/Exponents"
      required:
        [d_w_drift, d_w_drift_error, t_over_nu_drift, t_over_nu_drift_error, t_drift, t_drift_error,
         d_s_drift, d_s_drift_error, visited_dimension_drift, visited_dimension_drift_error,
         beta_over_nu_drift, beta_over_nu_drift_error, beta_over_nu_r2_drift,
         beta_over_nu_r2_drift_error]
      properties:
        d_w_drift: {type: [number, "null"]}
        d_w_drift_error: {$ref: "#/components/schemas/Error"}
        t_over_nu_drift: {type: [number, "null"]}
        t_over_nu_drift_error: {$ref: "#/components/schemas/Error"}
        t_drift: {type: [number, "null"]}
        t_drift_error: {$ref: "#/components/schemas/Error"}
        d_s_drift: {type: [number, "null"]}
        d_s_drift_error: {$ref: "#/components/schemas/Error"}
        visited_dimension_drift: {type: [number, "null"]}
        visited_dimension_drift_error: {$ref: "#/components/schemas/Error"}
        beta_over_nu_drift: {type: [number, "null"]}
        beta_over_nu_drift_error: {$ref: "#/components/schemas/Error"}
        beta_over_nu_r2_drift: {type: [number, "null"]}
        beta_over_nu_r2_drift_error: {$ref: "#/components/schemas/Error"}

    Axis:
      description: One axis of an image.
      type: object
      required:
        [axis, percolates, conductivity, conductivity_error, tortuosity, tortuosity_error,
         formation_factor, formation_factor_error]
      properties:
        axis: {type: integer, description: From 0.}
        percolates:
          description: Decided exactly. Null, like the rest, on an axis that is not measured or begun.
          type: [boolean, "null"]
        connected_fraction:
          description: The share of the sample that conducts and percolates along this axis.
          type: [number, "null"]
        conductivity: {type: [number, "null"], description: "In the unit of `phases`."}
        conductivity_error: {$ref: "#/components/schemas/Error"}
        tortuosity: {type: [number, "null"], description: ⟨σ⟩/σ_eff.}
        tortuosity_error: {$ref: "#/components/schemas/Error"}
        formation_factor: {type: [number, "null"]}
        formation_factor_error: {$ref: "#/components/schemas/Error"}

    OffDiagonal:
      description: One term of the conductivity tensor.
      type: object
      required: [axes, conductivity, conductivity_error]
      properties:
        axes: {type: array, items: {type: integer}}
        conductivity: {type: [number, "null"]}
        conductivity_error: {$ref: "#/components/schemas/Error"}

    Warning:
      description: A reason for caution.
      type: object
      required: [code, message]
      properties:
        code: {type: string}
        message: {type: string}

    SeriesRow:
      description: >-
        A point of a convergence curve: a set's, over walks or solved samples, or that of a solved
        image's axis, over iterations.
      type: object
      oneOf:
        - required: [seq, set, walks, n_pc, n_fc, mean_r2, mean_r2_error]
        - required:
            [seq, set, samples, conductivity, conductivity_error, resistivity, resistivity_error]
        - required: [seq, axis, iteration, conductivity, conductivity_error]
      properties:
        seq: {type: integer, description: "From 1, over all sets."}
        set: {type: integer, description: From 1.}
        walks: {type: integer}
        n_pc: {type: integer}
        n_fc: {type: integer}
        mean_r2: {type: [number, "null"]}
        mean_r2_error: {$ref: "#/components/schemas/Error"}
        samples: {type: integer, description: Of the largest size.}
        axis: {type: integer, description: From 0.}
        iteration: {type: integer, description: From 1.}
        conductivity: {type: [number, "null"]}
        conductivity_error: {$ref: "#/components/schemas/Error"}
        resistivity: {type: [number, "null"]}
        resistivity_error: {$ref: "#/components/schemas/Error"}

    AxisColumns:
      description: The conductivity along each axis of an image.
      type: object
      required:
        [conductivity_0, conductivity_0_error, conductivity_1, conductivity_1_error, conductivity_2,
         conductivity_2_error]
      properties:
        conductivity_0: {type: [number, "null"]}
        conductivity_0_error: {$ref: "#/components/schemas/Error"}
        conductivity_1: {type: [number, "null"]}
        conductivity_1_error: {$ref: "#/components/schemas/Error"}
        conductivity_2: {type: [number, "null"]}
        conductivity_2_error: {$ref: "#/components/schemas/Error"}

    TimesRow:
      description: What the walks gave at one time.
      type: object
      allOf:
        - $ref: "#/components/schemas/Quantities"
        - $ref: "#/components/schemas/AxisColumns"
      required: [d_w, d_w_error]
      properties:
        d_w: {type: [number, "null"], description: The local walk dimension.}
        d_w_error: {$ref: "#/components/schemas/Error"}
        fitted_d_w: {type: [number, "null"], description: The same as the scaling fit has it.}

    Walk:
      description: The sites of one walk, in the order that it first reached them.
      type: object
      required:
        [set, cluster, dimension, lattice, walk_time, time, complete, sites, coordinates,
         first_visit]
      properties:
        set: {type: integer}
        cluster: {type: integer}
        dimension: {type: integer}
        lattice: {type: string, enum: [hypercubic, triangular, sierpinski]}
        walk_time: {type: number}
        time: {type: number, description: How far the replay got.}
        complete: {type: boolean, description: False if a bound cut it short.}
        sites: {type: integer, description: The length of each array below.}
        coordinates:
          description: >-
            An array for each of the lattice's axes. Triangular ones are 60 degrees apart.
          type: array
          items: {type: array, items: {type: integer}}
        first_visit:
          description: The time at which each site was first reached.
          type: array
          items: {type: number}

    StudyRequest:
      description: A study as it may be sent.
      type: object
      required: [spec, vary]
      properties:
        name: {type: [string, "null"]}
        spec: {$ref: "#/components/schemas/SpecRequest"}
        vary: {$ref: "#/components/schemas/Variation"}

    Variation:
      description: >-
        One field of the spec, and its values: any but `name`, `priority`, `executor`, `dataset`,
        `phases`, `spacing` and `fields`. One phase's conductivity is a field such as `phases.170`.
        Where `method` varies, each job takes the fields of its own.
      type: object
      minProperties: 1
      maxProperties: 1
      additionalProperties: {type: array, items: {}, minItems: 1, maxItems: 200}
    StudySummary:
      description: A study, without its table. Posting its `name`, `spec` and `vary` repeats it.
      type: object
      required:
        [id, state, name, owner, spec, vary, medium_name, jobs, progress, engine, created_at,
         finished_at]
      properties:
        id: {type: string}
        state: {$ref: "#/components/schemas/State"}
        name: {type: [string, "null"]}
        owner: {type: [string, "null"]}
        spec: {$ref: "#/components/schemas/SpecRequest"}
        vary: {$ref: "#/components/schemas/Variation"}
        medium_name: {type: [string, "null"], description: "Its jobs'; null where `medium` is varied."}
        engine:
          description: What its jobs ran under.
          type: object
          required: [version, stream]
          properties:
            version: {type: string, description: "Several, between commas, after an upgrade."}
            stream: {type: [integer, "null"], description: Null if theirs differ.}
        jobs:
          description: Their ids, in the order of the values.
          type: array
          items: {type: string}
        progress:
          description: In jobs that have ended.
          type: object
          required: [done, total]
          properties: {done: {type: integer}, total: {type: integer}}
        created_at: {$ref: "#/components/schemas/Time"}
        finished_at: {$ref: "#/components/schemas/Time"}

    Study:
      description: A study.
      type: object
      allOf:
        - $ref: "#/components/schemas/StudySummary"
      required: [table, fit, fits, conjectures]
      properties:
        table:
          type: array
          items: {$ref: "#/components/schemas/StudyRow"}
        fit:
          description: The first of `fits`.
          oneOf:
            - $ref: "#/components/schemas/Fit"
            - type: "null"
        fits:
          description: A study of p across the threshold with small r has both t and s. An image has none.
          type: array
          items: {$ref: "#/components/schemas/Fit"}
        conjectures:
          oneOf:
            - $ref: "#/components/schemas/Conjectures"
            - type: "null"

    StudyPage:
      description: A page of a list.
      type: object
      required: [studies, next]
      properties:
        studies:
          type: array
          items: {$ref: "#/components/schemas/StudySummary"}
        next:
          description: Pass it as `after` for the next page; null on the last.
          type: [string, "null"]

    StudyRow:
      description: One job's result. The first column is the field that is varied.
      type: object
      allOf:
        - $ref: "#/components/schemas/Quantities"
        - $ref: "#/components/schemas/AxisColumns"
        - $ref: "#/components/schemas/SizeColumns"
        - $ref: "#/components/schemas/ConductivityExponents"
      required: [job, state, seed, d_w, d_w_error, d_w_paper, d_w_paper_error, warnings, error]
      properties:
        voxels: {type: [integer, "null"], description: Only where `crop` is varied.}
        job: {type: string}
        state: {$ref: "#/components/schemas/State"}
        seed: {type: integer}
        d_w: {type: [number, "null"], description: From the slope.}
        d_w_error: {$ref: "#/components/schemas/Error"}
        d_w_paper: {type: [number, "null"], description: As the paper forms it.}
        d_w_paper_error: {$ref: "#/components/schemas/Error"}
        d_w_scaling: {type: [number, "null"], description: From the scaling fit.}
        d_w_scaling_error: {$ref: "#/components/schemas/Error"}
        d_w_scaling_systematic: {$ref: "#/components/schemas/Systematic"}
        warnings: {type: string, description: Their codes between spaces.}
        error: {type: [string, "null"]}
        tortuosity_0: {type: [number, "null"], description: Along each axis of an image.}
        tortuosity_0_error: {$ref: "#/components/schemas/Error"}
        tortuosity_1: {type: [number, "null"]}
        tortuosity_1_error: {$ref: "#/components/schemas/Error"}
        tortuosity_2: {type: [number, "null"]}
        tortuosity_2_error: {$ref: "#/components/schemas/Error"}
        medium_name: {type: [string, "null"], description: Only where `medium` is varied.}

    Fit:
      description: A weighted fit of y = amplitude · x^slope.
      type: object
      required:
        [name, law, x, y, exponent, exponent_error, amplitude, amplitude_error, slope, chi2,
         degrees_of_freedom, points, conjecture, warnings]
      properties:
        name: {type: string, enum: [u, t, s, exponent]}
        law: {type: string, description: The law in words.}
        x: {type: string, description: What x is.}
        "y": {type: string, description: What y is.}
        exponent: {type: [number, "null"]}
        exponent_error: {$ref: "#/components/schemas/Error"}
        amplitude: {type: [number, "null"]}
        amplitude_error: {$ref: "#/components/schemas/Error"}
        slope: {type: [number, "null"], description: "The exponent, or its negative where the law says so."}
        chi2: {type: [number, "null"]}
        degrees_of_freedom: {type: integer}
        points:
          type: array
          items: {$ref: "#/components/schemas/FitPoint"}
        conjecture:
          description: What the paper conjectures for this exponent.
          type: [object, "null"]
          required: [value, source]
          properties: {value: {type: number}, source: {type: string}}
        warnings:
          type: array
          items: {$ref: "#/components/schemas/Warning"}

    FitPoint:
      description: A point that was fitted.
      type: object
      required: [x, y, y_error]
      properties:
        x: {type: number}
        "y": {type: [number, "null"]}
        y_error: {$ref: "#/components/schemas/Error"}

    Conjectures:
      description: What the paper's formulas predict. They are conjectures, not results.
      type: object
      required: [u, t, s, t_over_s, note]
      properties:
        u: {type: [number, "null"], description: Eq. 15.}
        t: {type: [number, "null"], description: Eq. 29.}
        s: {type: [number, "null"], description: Eq. 27.}
        t_over_s: {type: [number, "null"], description: Eq. 28.}
        note: {type: string}

    Estimate:
      description: Times are of CPU, over all threads and all of a study's jobs, to two digits.
      type: object
      required:
        [cpu_seconds, cpu_seconds_low, cpu_seconds_high, memory_bytes, note, advice, exceeds_limit]
      properties:
        cpu_seconds: {type: number}
        cpu_seconds_low: {type: number}
        cpu_seconds_high: {type: [number, "null"], description: Null if only a lower bound is known.}
        memory_bytes: {type: number, description: "At the peak of the largest job, on all threads."}
        note: {type: [string, "null"], description: "Why the range is wide, or why a job may fail."}
        advice: {type: [string, "null"], description: "A far cheaper way, with its rough cost."}
        exceeds_limit:
          description: Whether some job's low estimate is past `limits.cpu_hours`, so that it is refused.
          type: boolean

    Medium:
      description: A stored image.
      type: object
      required:
        [id, name, owner, created_at, format, type, bytes, shape, voxels, value_count, values]
      properties:
        id: {type: string, description: Derived from the content.}
        name: {type: [string, "null"]}
        owner: {type: [string, "null"]}
        created_at: {$ref: "#/components/schemas/Time"}
        format:
          description: That of the image itself, within any archive.
          type: string
          enum:
            [tiff, npy, png, raw, hdf5, matlab, nrrd, metaimage, amira, vtk, vti, bmp, jpeg, slices]
        dataset:
          description: Which image of the file it is, if the file holds several.
          type: [string, "null"]
        type: {type: string, description: The voxels' type.}
        bytes: {type: integer, description: The file's size.}
        shape:
          description: Slowest axis first.
          type: array
          items: {type: integer}
        spacing:
          description: A voxel's sides as the file gives them, with null where it does not.
          type: [array, "null"]
          items: {type: [number, "null"]}
        voxels: {type: integer}
        binned:
          description: It holds over 65,536 different floats, so each value is the lowest of a bin.
          type: boolean
        value_count: {type: integer, description: How many different values it holds.}
        values:
          description: Ascending. In a list, null if there are over 256.
          type: [array, "null"]
          items: {$ref: "#/components/schemas/VoxelValue"}

    VoxelValue:
      description: One value that an image holds.
      type: object
      required: [value, count, fraction]
      properties:
        value: {type: [number, string], description: 'A number, "nan", or a colour as "#rrggbb".'}
        count: {type: integer}
        fraction: {type: number}

    MediumPage:
      description: A page of a list.
      type: object
      required: [media, next]
      properties:
        media:
          type: array
          items: {$ref: "#/components/schemas/Medium"}
        next:
          description: Pass it as `after` for the next page; null on the last.
          type: [string, "null"]

    Slice:
      description: Stored values in one plane of an image.
      type: object
      required: [axis, index, shape, step, rows]
      properties:
        axis: {type: [integer, "null"]}
        index: {type: [integer, "null"]}
        shape:
          description: The rows and columns of the whole slice.
          type: array
          items: {type: integer}
        step: {type: integer, description: "Only every step-th voxel is kept, to fit `size`."}
        rows:
          type: array
          items: {type: array, items: {type: [number, string]}}

    FieldSlice:
      description: A potential or flux in one plane of an image.
      type: object
      required: [axis, quantity, component, across, index, shape, step, rows, least, most]
      properties:
        axis: {type: integer}
        quantity: {type: string, enum: [potential, flux]}
        component: {type: [integer, "null"]}
        across: {type: integer}
        index: {type: integer}
        shape:
          description: The rows and columns of the whole slice.
          type: array
          items: {type: integer}
        step: {type: integer, description: "Only every step-th voxel is kept, to fit `size`."}
        rows:
          type: array
          items: {type: array, items: {type: [number, "null"]}}
        least: {type: [number, "null"], description: Of those values.}
        most: {type: [number, "null"]}

    Health:
      description: The daemon is answering.
      type: object
      required: [status, version, started_at]
      properties:
        status: {type: string, enum: [ok, disk_full, damaged]}
        detail: {type: string, description: What the damage is.}
        version: {type: string}
        started_at: {$ref: "#/components/schemas/Time"}

    UsageRow:
      description: What one owner uses.
      type: object
      required: [owner, jobs, cpu_seconds, disk_bytes, database_bytes, media_bytes, field_bytes]
      properties:
        owner: {type: string}
        jobs: {type: integer, description: "Stored now, those of studies included."}
        cpu_seconds: {type: number, description: "Of all their jobs, even those since deleted."}
        disk_bytes: {type: integer, description: The sum of the next three.}
        database_bytes: {type: integer, description: An estimate of what their rows take.}
        media_bytes: {type: integer, description: The images that they were the first to upload.}
        field_bytes: {type: integer, description: Their jobs' solved fields.}

    Server:
      description: The daemon, as one caller finds it.
      type: object
      required: [version, stream, started_at, identity, access, executors, threads, solving, limits]
      properties:
        version: {type: string}
        stream: {type: integer}
        started_at: {$ref: "#/components/schemas/Time"}
        identity: {$ref: "#/components/schemas/Identity"}
        access: {$ref: "#/components/schemas/Access"}
        executors:
          type: array
          items: {type: string, enum: [local, slurm]}
        threads: {type: integer, description: For jobs.}
        solving: {$ref: "#/components/schemas/Solving"}
        limits: {$ref: "#/components/schemas/Limits"}

    Solving:
      description: >-
        An image may be solved if base_bytes + voxels × (bytes_per_voxel + f ×
        bytes_per_conducting_voxel) is at most memory_bytes. The voxels are those that a crop leaves,
        and f is the share of the whole image that conducts. It counts 1.5 to 2.5 times for long
        voxels, and 1.5 times for most periodic images, a great contrast or a `target_error` below
        2 × 10⁻⁵; and twice for each axis that the image has less than three.
      type: object
      required: [memory_bytes, base_bytes, bytes_per_voxel, bytes_per_conducting_voxel]
      properties:
        memory_bytes: {type: integer}
        base_bytes: {type: integer}
        bytes_per_voxel: {type: integer}
        bytes_per_conducting_voxel: {type: integer}

    Identity:
      description: The caller.
      type: object
      required: [name, role, signed_in]
      properties:
        name: {type: [string, "null"], description: The owner of what they submit.}
        role:
          description: Null if they must sign in.
          type: [string, "null"]
          enum: [viewer, user, admin, null]
        signed_in: {type: boolean, description: Whether they sent a token.}

    Access:
      description: What goes without a token.
      type: object
      required: [open, anonymous_read]
      properties:
        open: {type: boolean, description: Everything.}
        anonymous_read: {type: boolean, description: Reading.}

    Limits:
      description: The most that the server allows of each.
      type: object
      required:
        [body_bytes, upload_bytes, connections, waiting_polls, wait_seconds, client_timeout_seconds,
         page_size, sets, clusters, walk_time, study_jobs, cpu_hours]
      properties:
        body_bytes: {type: integer}
        upload_bytes: {type: integer}
        connections: {type: integer}
        waiting_polls: {type: integer}
        wait_seconds: {type: integer}
        client_timeout_seconds: {type: integer}
        page_size: {type: integer}
        sets: {type: integer}
        clusters: {type: integer}
        walk_time: {type: number}
        study_jobs: {type: integer}
        cpu_hours:
          description: |
            Of one job, or null for no limit. A job or an extension that is clearly past it gets a
            422. One that reaches it fails, and keeps its result so far.
          type: [number, "null"]
