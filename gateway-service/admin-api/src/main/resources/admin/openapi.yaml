openapi: 3.1.0
info:
  title: Shelby4j admin API
  version: "1"
  description: >-
    Any token may GET; every other method needs one that is not read-only. Amounts are whole numbers of 10^-9 dollars.
    An answer always has all the properties listed for it, with null for what is unknown. A list that takes `after`
    comes a page at a time, and a page that is not the last has a `Link` header with `rel="next"`.
servers: [{ url: /admin/v1 }]
security: [{ token: [] }]
paths:
  /openapi.yaml:
    get:
      summary: This document
      responses:
        "200": { description: OpenAPI 3.1, content: { application/yaml: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /session:
    get:
      summary: Who the token belongs to, and where S3 is
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Session" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /usage:
    get:
      summary: What all buckets hold, old versions and unfinished uploads included
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Totals" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /upkeep:
    get:
      summary: Whether renewals are funded, and what the workers still have to do
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Upkeep" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /traffic:
    get:
      summary: This replica's S3 and native traffic, in steps of 5 seconds over the last 15 minutes
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Traffic" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /money:
    get:
      summary: The gateway account's balance, costs and earnings
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Money" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /channels:
    get:
      summary: The open channels that the gateway pays, or is paid, through
      parameters:
        - $ref: "#/components/parameters/direction"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Channel" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /providers:
    get:
      summary: Every provider that has not left
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Provider" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /placement:
    get:
      summary: The placement groups, and who holds each slot
      parameters:
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Group" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /repair:
    get:
      summary: How much is to be repaired, and how much has been
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Repair" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /audits:
    get:
      summary: One epoch's scoreboard, and the latest penalties
      parameters:
        - $ref: "#/components/parameters/epoch"
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Audits" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /blobs:
    get:
      summary: Every owner's blobs, newest first
      parameters:
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Blob" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /blobs/{id}:
    parameters: [{ $ref: "#/components/parameters/blobId" }]
    get:
      summary: A blob, and where its chunks are
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/BlobDetail" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets:
    get:
      summary: Buckets, by name
      parameters:
        - $ref: "#/components/parameters/owner"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Bucket" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    get:
      summary: One bucket
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Bucket" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      summary: Create a private bucket
      requestBody: { $ref: "#/components/requestBodies/Owner" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Bucket" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Delete an empty bucket
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Bucket" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/objects:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    get:
      summary: Current objects and folders, by key
      parameters:
        - $ref: "#/components/parameters/prefix"
        - $ref: "#/components/parameters/delimiter"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Entry" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/object:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    get:
      summary: An object, and the blobs that hold it
      parameters:
        - $ref: "#/components/parameters/key"
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Object" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    put:
      summary: Upload an object of up to 5 GiB
      parameters:
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/contentType"
        - $ref: "#/components/parameters/replace"
      requestBody: { $ref: "#/components/requestBodies/Bytes" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Object" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Delete an object, or hide it if the bucket keeps versions
      parameters:
        - $ref: "#/components/parameters/key"
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Deleted" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/object/shares:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    post:
      summary: Presign a URL on the S3 port, with the newest access key of the bucket's owner
      parameters:
        - $ref: "#/components/parameters/key"
      requestBody: { $ref: "#/components/requestBodies/Lifetime" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Share" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/object/tickets:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    post:
      summary: Get a URL for the object's content on this port
      description: It lasts six hours, or until the token that asked for it is revoked.
      parameters:
        - $ref: "#/components/parameters/key"
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Ticket" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/object/content:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    get:
      summary: An object's bytes
      description: Sandboxed, and an attachment unless it is media or plain text. Takes `Range`.
      parameters:
        - $ref: "#/components/parameters/key"
      security: [{ ticket: [] }]
      responses:
        "200": { description: The whole object, content: { "*/*": {} } }
        "206": { description: The range, content: { "*/*": {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/uploads:
    parameters: [{ $ref: "#/components/parameters/bucket" }]
    post:
      summary: Start an upload in parts
      parameters:
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/contentType"
        - $ref: "#/components/parameters/replace"
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Upload" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/uploads/{upload}:
    parameters: [{ $ref: "#/components/parameters/bucket" }, { $ref: "#/components/parameters/upload" }]
    post:
      summary: Join the parts that have arrived, if they add up to the size
      parameters:
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/replace"
      requestBody: { $ref: "#/components/requestBodies/Size" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Object" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Abandon an upload
      parameters:
        - $ref: "#/components/parameters/key"
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Upload" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /buckets/{bucket}/uploads/{upload}/{part}:
    parameters: [{ $ref: "#/components/parameters/bucket" }, { $ref: "#/components/parameters/upload" }, { $ref: "#/components/parameters/part" }]
    put:
      summary: Upload a part; all but the last have at least 5 MiB
      parameters:
        - $ref: "#/components/parameters/key"
      requestBody: { $ref: "#/components/requestBodies/Bytes" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Part" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /users:
    get:
      summary: Users, by id
      parameters:
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/User" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /users/{id}:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      summary: A user, their usage and their keys
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/UserDetail" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      summary: Create a user
      requestBody: { $ref: "#/components/requestBodies/User" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/UserDetail" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    put:
      summary: Create a user, or replace all that is said of them
      requestBody: { $ref: "#/components/requestBodies/User" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/UserDetail" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Delete a user who has no buckets, and their keys
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/User" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /users/{id}/keys:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      summary: Make or import an access key. Its secret is shown only here.
      requestBody: { $ref: "#/components/requestBodies/Credentials" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Credentials" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /users/{id}/keys/{key}:
    parameters: [{ $ref: "#/components/parameters/id" }, { $ref: "#/components/parameters/accessKey" }]
    delete:
      summary: Delete an access key, at once
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/UserDetail" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /api-keys:
    get:
      summary: The native API's keys, and their bills
      parameters:
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Bill" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /api-keys/{name}:
    parameters: [{ $ref: "#/components/parameters/name" }]
    post:
      summary: Make a key. It is shown only here.
      requestBody: { $ref: "#/components/requestBodies/Limit" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/ApiKey" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    put:
      summary: Set or lift a key's limit
      requestBody: { $ref: "#/components/requestBodies/Limit" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Bill" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Revoke a key. Its bill stays.
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Bill" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /tokens:
    get:
      summary: The admin tokens that were made through this API
      parameters:
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Token" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /tokens/{name}:
    parameters: [{ $ref: "#/components/parameters/name" }]
    post:
      summary: Make a token. It is shown only here.
      requestBody: { $ref: "#/components/requestBodies/Access" }
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/NewToken" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Revoke a token, at once. Its name stays taken.
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Token" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /workers:
    get:
      summary: This replica's background workers
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Worker" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /workers/{name}/run:
    parameters: [{ $ref: "#/components/parameters/name" }]
    post:
      summary: Run one round now, and wait for it
      responses:
        "200": { description: OK, content: { application/json: { schema: { $ref: "#/components/schemas/Worker" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /changes:
    get:
      summary: Who changed what, newest first
      parameters:
        - $ref: "#/components/parameters/actor"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { description: OK, content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Change" } } } } }
        default: { $ref: "#/components/responses/Refusal" }
components:
  securitySchemes:
    token: { type: http, scheme: bearer }
    ticket: { type: apiKey, in: query, name: ticket }
  parameters:
    accessKey: { name: key, in: path, required: true, schema: { type: string } }
    blobId: { name: id, in: path, required: true, schema: { type: integer } }
    bucket: { name: bucket, in: path, required: true, schema: { type: string } }
    id: { name: id, in: path, required: true, schema: { type: string } }
    name: { name: name, in: path, required: true, schema: { type: string } }
    part: { name: part, in: path, required: true, schema: { type: integer, minimum: 1, maximum: 10000 } }
    upload: { name: upload, in: path, required: true, schema: { type: string } }
    actor: { name: actor, in: query, description: Only this token's, schema: { type: string } }
    after: { name: after, in: query, description: "The name, key or id that ended the page before", schema: { type: string } }
    contentType: { name: content_type, in: query, schema: { type: string } }
    delimiter: { name: delimiter, in: query, description: Ends a folder's name, schema: { type: string } }
    direction: { name: direction, in: query, schema: { type: string, enum: [incoming, outgoing] } }
    epoch: { name: epoch, in: query, description: By default the last that was scored, schema: { type: integer } }
    key: { name: key, in: query, required: true, schema: { type: string } }
    limit: { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 1000 } }
    owner: { name: owner, in: query, description: Only this user's, schema: { type: string } }
    prefix: { name: prefix, in: query, schema: { type: string } }
    replace: { name: replace, in: query, description: Without it an existing key gives 412, schema: { type: boolean } }
  requestBodies:
    Access:
      content: { application/json: { schema: { properties: { read_only: { type: boolean, default: false } } } } }
    Bytes:
      description: With Content-Length. A Content-MD5 is checked.
      content: { application/octet-stream: {} }
    Credentials:
      description: Both to bring a key over from another store, or neither
      content: { application/json: { schema: { $ref: "#/components/schemas/Credentials" } } }
    Lifetime:
      content: { application/json: { schema: { properties: { seconds: { type: integer, maximum: 604800, default: 86400 } } } } }
    Limit:
      content: { application/json: { schema: { properties: { limit: { type: [integer, "null"] } } } } }
    Owner:
      required: true
      content: { application/json: { schema: { required: [owner], properties: { owner: { type: string } } } } }
    Size:
      required: true
      content: { application/json: { schema: { required: [size], properties: { size: { type: integer } } } } }
    User:
      content:
        application/json:
          schema:
            properties:
              name: { type: [string, "null"] }
              email: { type: [string, "null"] }
              quota: { $ref: "#/components/schemas/Quota" }
  responses:
    Refusal:
      description: >-
        400 for bad input, 401 for a missing or wrong token, 403 for a read-only one or a bucket's policy, 404, 409 for a
        name that is taken or a thing still in use, 412, and 503 while something that the gateway needs is down
      content: { application/json: { schema: { type: object, properties: { error: { type: string } } } } }
  schemas:
    Session:
      type: object
      properties:
        name: { type: string }
        read_only: { type: boolean }
        s3_url: { type: string }
        region: { type: string }
    Totals:
      type: object
      properties:
        buckets: { type: integer }
        objects: { type: integer }
        bytes: { type: integer }
    Upkeep:
      type: object
      properties:
        alarm: { type: [string, "null"], description: "The most urgent problem with recovery or renewals, and what to do" }
        renewal_alarm: { type: [string, "null"], description: "What is wrong with renewals, and what to do" }
        balance: { type: [integer, "null"] }
        renewals_due: { type: [integer, "null"], description: In the next 30 days }
        overdue_blobs: { type: integer }
        unpacked_objects: { type: integer }
        uncommitted_blobs: { type: integer, description: Open blobs that hold data }
        secrets_under_retired_keys: { type: integer, description: The log counts as one }
        log:
          type: object
          description: The copy of the database that is kept on the network
          properties:
            state: { type: string, enum: [current, behind, refused], description: "Unless it is current, the alarm says what to do" }
            behind_seconds: { type: integer, description: The age of the oldest change that a recovery would lose }
            blobs: { type: integer }
            bytes: { type: integer }
    Traffic:
      type: object
      properties:
        total: { $ref: "#/components/schemas/Span" }
        samples: { type: array, items: { $ref: "#/components/schemas/Span" } }
    Span:
      type: object
      properties:
        at: { type: string, format: date-time, description: Its end }
        seconds: { type: number }
        requests_per_second: { type: number }
        errors_per_second: { type: number, description: Answers of 500 and up }
        received_bytes_per_second: { type: number }
        sent_bytes_per_second: { type: number }
        paid_per_hour: { type: integer, description: "To providers, for reads" }
        read_median_millis: { type: [number, "null"], description: "From a GET to its first byte, estimated from a histogram" }
        read_p99_millis: { type: [number, "null"] }
        write_median_millis: { type: [number, "null"], description: A whole PUT }
    Money:
      type: object
      properties:
        account: { type: string }
        balance: { type: [integer, "null"] }
        storage_price: { type: [integer, "null"], description: For a GiB kept 30 days }
        stored_bytes: { type: integer, description: In the gateway's own blobs }
        storage_per_month: { type: [integer, "null"], description: For 30 days }
        paid_for_reads: { type: integer }
        in_channels: { type: integer, description: Deposited and not yet spent }
        earned_from_channels: { type: integer }
        billed_to_api_keys: { type: integer }
    Channel:
      type: object
      properties:
        id: { type: integer }
        direction: { type: string, enum: [incoming, outgoing] }
        payer: { type: string }
        payee: { type: string }
        deposit: { type: integer }
        spent: { type: integer, description: "Of another replica's channel, only what is redeemed" }
        redeemed: { type: integer }
        closes_at: { type: [string, "null"], format: date-time }
    Provider:
      type: object
      properties:
        id: { type: string }
        state: { type: string, enum: [active, leaving, ejected] }
        score: { type: number, description: "From 0 to 1, and 1 until it is first scored" }
        slashed: { type: integer }
        read_earnings: { type: integer }
        rewards: { type: integer, description: For storing and auditing }
        open_duties: { type: integer }
        stake: { type: integer }
        failure_domain: { type: string }
        url: { type: string }
        capacity_bytes: { type: integer }
        used_bytes: { type: [integer, "null"] }
        slots: { type: integer }
        reachable: { type: boolean }
        lost_slots: { type: [integer, "null"], description: Blobs whose chunks it has lost }
    Group:
      type: object
      properties:
        id: { type: integer }
        blobs: { type: integer }
        bytes: { type: integer, description: Before coding }
        slots: { type: array, items: { $ref: "#/components/schemas/Seat" } }
    Seat:
      type: object
      properties:
        slot: { type: integer }
        provider: { type: string }
        failure_domain: { type: string }
    Repair:
      type: object
      properties:
        degraded_blobs: { type: integer }
        rebuilt_bytes: { type: integer }
        fetched_bytes: { type: integer }
        least_spare_chunks: { type: integer, description: "6 when all is well, and below 0 when a blob cannot be read" }
        unreachable_providers: { type: integer }
        moving_slots: { type: integer }
    Audits:
      type: object
      properties:
        current_epoch: { type: integer, description: 0 before the first }
        last_scored_epoch: { type: integer }
        epoch: { type: integer, description: The one that the scores are of }
        scores: { type: array, items: { $ref: "#/components/schemas/Score" }, description: Lowest first }
        slashes: { type: array, items: { $ref: "#/components/schemas/Slash" }, description: The latest 100 }
    Score:
      type: object
      properties:
        provider: { type: string }
        score: { type: number }
        challenges: { type: integer }
        reward: { type: integer }
        reports: { type: array, items: { $ref: "#/components/schemas/Report" } }
    Report:
      type: object
      properties:
        auditor: { type: string }
        passed: { type: integer }
    Slash:
      type: object
      properties:
        epoch: { type: integer }
        provider: { type: string }
        reason: { type: string, enum: [missed_challenge, false_report, forged_proof] }
        amount: { type: integer }
    Blob:
      type: object
      properties:
        id: { type: integer }
        owner: { type: string }
        is_own: { type: boolean, description: Whether this gateway owns it }
        name: { type: string }
        state: { type: string, enum: [registered, ready, deleted, expired] }
        is_open: { type: boolean, description: Whether its owner may still append to it. Its size is then the room that it reserves. }
        size: { type: integer }
        encoding: { type: string, enum: [standard, compact, appendable] }
        chunksets: { type: integer }
        group: { type: integer }
        root: { type: [string, "null"] }
        created_at: { type: string, format: date-time }
        expires_at: { type: string, format: date-time }
    BlobDetail:
      type: object
      properties:
        blob: { $ref: "#/components/schemas/Blob" }
        chunks: { type: array, items: { $ref: "#/components/schemas/Chunk" }, description: Empty unless the blob is ready }
    Chunk:
      type: object
      properties:
        slot: { type: integer }
        provider: { type: string }
        failure_domain: { type: string }
        state: { type: string, enum: [held, missing, unsigned], description: "Missing is lost or out of reach, and unsigned was never delivered" }
    Bucket:
      type: object
      properties:
        name: { type: string }
        owner: { type: string }
        created_at: { type: string, format: date-time }
        versioning: { type: string, enum: [never_enabled, enabled, suspended] }
        is_public: { type: boolean, description: By its policy or its own ACL }
        objects: { type: integer }
        bytes: { type: integer }
    Entry:
      type: object
      properties:
        key: { type: string }
        is_folder: { type: boolean }
        size: { type: [integer, "null"] }
        modified_at: { type: [string, "null"], format: date-time }
    Object:
      type: object
      properties:
        key: { type: string }
        size: { type: integer }
        modified_at: { type: string, format: date-time }
        etag: { type: string }
        content_type: { type: [string, "null"] }
        shown_as: { type: [string, "null"], description: "The type that it is served with, if it is not an attachment" }
        blobs: { type: array, items: { type: integer }, description: "The ids of the first 100, and none until a small object is packed" }
        blob_count: { type: integer }
    Deleted:
      type: object
      properties:
        key: { type: string }
    Share:
      type: object
      properties:
        url: { type: string }
        expires_at: { type: string, format: date-time }
        access_key_id: { type: string, description: Deleting it ends the link }
    Ticket:
      type: object
      properties:
        url: { type: string, description: A path and a query }
        expires_at: { type: string, format: date-time }
    Upload:
      type: object
      properties:
        upload_id: { type: string }
    Part:
      type: object
      properties:
        part: { type: integer }
    Quota:
      type: object
      properties:
        max_bytes: { type: [integer, "null"] }
        max_objects: { type: [integer, "null"] }
        max_buckets: { type: [integer, "null"] }
    User:
      type: object
      properties:
        id: { type: string }
        name: { type: string }
        email: { type: [string, "null"] }
        quota: { $ref: "#/components/schemas/Quota" }
    UserDetail:
      type: object
      properties:
        id: { type: string }
        name: { type: string }
        email: { type: [string, "null"] }
        quota: { $ref: "#/components/schemas/Quota" }
        usage: { $ref: "#/components/schemas/Usage" }
        keys: { type: array, items: { $ref: "#/components/schemas/AccessKey" } }
    Usage:
      type: object
      properties:
        bytes: { type: integer }
        objects: { type: integer }
    AccessKey:
      type: object
      properties:
        access_key_id: { type: string }
        created_at: { type: string, format: date-time }
    Credentials:
      type: object
      properties:
        access_key_id: { type: string }
        secret_access_key: { type: string }
    Bill:
      type: object
      properties:
        name: { type: string }
        limit: { type: [integer, "null"] }
        billed: { type: integer }
        revoked: { type: boolean }
    ApiKey:
      type: object
      properties:
        key: { type: string }
    Token:
      type: object
      properties:
        name: { type: string }
        read_only: { type: boolean }
        created_at: { type: string, format: date-time }
        revoked: { type: boolean }
    NewToken:
      type: object
      properties:
        name: { type: string }
        read_only: { type: boolean }
        token: { type: string }
    Worker:
      type: object
      properties:
        name: { type: string }
        pause_millis: { type: integer }
        running: { type: boolean }
        rounds: { type: integer }
        failures: { type: integer }
        last_ended_at: { type: [string, "null"], format: date-time }
        last_millis: { type: integer }
        last_failure: { type: [string, "null"], description: Null if the last round went well }
    Change:
      type: object
      properties:
        id: { type: integer }
        at: { type: string, format: date-time }
        actor: { type: string, description: The token's name }
        address: { type: string, description: The peer of the connection }
        action: { type: string }
        method: { type: string }
        path: { type: string }
        detail: { type: object, description: "What was asked for, without secrets" }
        status: { type: [integer, "null"], description: "Null while it is under way, or if the gateway stopped first" }
