openapi: 3.0.3
info:
  title: Shelby4j native API
  version: "1"
  description: >-
    Uploads, paid downloads and listings of public blobs. Amounts are whole numbers of 10^-9 dollars.
    Every GET route also answers HEAD, free of charge. Any origin may call any route.
paths:
  /v1/multipart-uploads:
    post:
      summary: Start or resume the upload of a blob that its owner has registered with its root
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [rawAccount, rawBlobName]
              properties:
                rawAccount: { type: string }
                rawBlobName: { type: string }
                rawPartSize:
                  type: integer
                  default: 10485760
                  description: At least 1 MiB, and a divisor of 10 MiB. With chunksetRoots, 10 MiB.
                chunksetRoots:
                  type: array
                  items: { type: string, pattern: "^[0-9a-f]{64}$" }
                  description: With these, each part is checked as it arrives, and starting again resumes.
      responses:
        "200": { $ref: "#/components/responses/Upload" }
        default: { $ref: "#/components/responses/Error" }
  /v1/multipart-uploads/{id}:
    get:
      summary: See which parts are still wanted
      parameters: [{ $ref: "#/components/parameters/UploadId" }]
      responses:
        "200": { $ref: "#/components/responses/Upload" }
        default: { $ref: "#/components/responses/Error" }
  /v1/multipart-uploads/{id}/parts/{part}:
    put:
      summary: Send a part, with its Content-Length
      description: May be repeated. Chunksets come in any order, and the parts of one chunkset in theirs.
      parameters:
        - $ref: "#/components/parameters/UploadId"
        - { name: part, in: path, required: true, schema: { type: integer, minimum: 0 } }
      requestBody:
        required: true
        content:
          application/octet-stream: { schema: { type: string, format: binary } }
      responses:
        "200": { $ref: "#/components/responses/Success" }
        default: { $ref: "#/components/responses/Error" }
  /v1/multipart-uploads/{id}/complete:
    post:
      summary: Check the root, and mark the blob written on the chain
      parameters: [{ $ref: "#/components/parameters/UploadId" }]
      responses:
        "200": { $ref: "#/components/responses/Success" }
        default: { $ref: "#/components/responses/Error" }
  /v1/blobs/{account}/{name}:
    get:
      summary: Download a blob, or one range of it
      security: [{ channel: [] }, { apiKey: [] }, {}]
      parameters:
        - $ref: "#/components/parameters/Account"
        - { name: name, in: path, required: true, schema: { type: string }, description: Slashes may stay as they are. }
        - { name: Range, in: header, schema: { type: string }, example: bytes=0-1023 }
        - { name: If-Range, in: header, schema: { type: string } }
        - { name: If-None-Match, in: header, schema: { type: string } }
      responses:
        "200": { $ref: "#/components/responses/Bytes" }
        "206": { $ref: "#/components/responses/Bytes" }
        "304": { description: The ETag still holds. }
        "402": { $ref: "#/components/responses/Unpaid" }
        default: { $ref: "#/components/responses/Error" }
  /v1/proofs/{id}:
    get:
      summary: Download a range with the proofs that lead to the blob's root
      description: >-
        The range is widened to whole samples of 1 KiB and cut at chunk boundaries. Each piece is followed by its range
        proof, its chunk's path to the chunkset's root, and the chunkset's path to the blob's.
      security: [{ channel: [] }, { apiKey: [] }, {}]
      parameters:
        - $ref: "#/components/parameters/BlobId"
        - { name: start, in: query, schema: { type: integer, format: int64, default: 0 } }
        - { name: end, in: query, schema: { type: integer, format: int64 }, description: Not included. By default the size. }
      responses:
        "200": { $ref: "#/components/responses/Bytes" }
        "402": { $ref: "#/components/responses/Unpaid" }
        default: { $ref: "#/components/responses/Error" }
  /v1/accounts/{account}/blobs:
    get:
      summary: List an account's blobs, by name
      parameters:
        - $ref: "#/components/parameters/Account"
        - { name: prefix, in: query, schema: { type: string } }
        - { name: after, in: query, schema: { type: string }, description: The last name of the page before. }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 1000 } }
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                type: object
                properties:
                  more: { type: boolean }
                  blobs:
                    type: array
                    items:
                      type: object
                      properties:
                        id: { type: integer, format: int64 }
                        name: { type: string }
                        size: { type: integer, format: int64 }
                        encoding: { type: string, enum: [standard, compact, appendable] }
                        root: { type: string, nullable: true }
                        written: { type: boolean }
                        createdAt: { type: string, format: date-time }
                        expiresAt: { type: string, format: date-time }
        default: { $ref: "#/components/responses/Error" }
  /v1/graphql:
    post:
      summary: Query blobs and blobs_aggregate, as the official SDK does
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [query]
              properties:
                query: { type: string }
                operationName: { type: string }
                variables: { type: object }
      responses:
        "200":
          description: A GraphQL result, with data or errors.
          content: { application/json: { schema: { type: object } } }
        default: { $ref: "#/components/responses/Error" }
  /v1/prices:
    get:
      summary: See what reads and storage cost, and whom to pay
      responses:
        "200":
          description: The prices.
          content:
            application/json:
              schema:
                type: object
                required: [chainId, contract, payTo, chunkPrice]
                properties:
                  chainId: { type: integer }
                  contract: { type: string }
                  payTo: { type: string }
                  chunkPrice: { type: integer, format: int64, description: For each chunk that a read touches. }
                  storagePrice: { type: integer, format: int64, description: For a GiB kept 30 days. Absent while the chain is away. }
  /v1/vouchers:
    post:
      summary: Hand over a voucher without buying anything
      security: [{ channel: [] }]
      responses:
        "200": { $ref: "#/components/responses/Success" }
        "402": { $ref: "#/components/responses/Unpaid" }
  /v1/sponsorships/{id}:
    parameters: [{ $ref: "#/components/parameters/BlobId" }]
    get:
      summary: See what is left for reads that bring no payment
      responses:
        "200": { $ref: "#/components/responses/Sponsorship" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: As the owner, pay in advance for anyone's reads of a blob
      security: [{ channel: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object, required: [amount], properties: { amount: { type: integer, format: int64 } } }
      responses:
        "200": { $ref: "#/components/responses/Sponsorship" }
        "402": { $ref: "#/components/responses/Unpaid" }
        default: { $ref: "#/components/responses/Error" }
  /v1/openapi.yaml:
    get:
      summary: This document
      responses:
        "200": { description: YAML. }
components:
  securitySchemes:
    channel: { type: apiKey, in: header, name: Shelby-Payment }
    apiKey: { type: http, scheme: bearer }
  parameters:
    Account: { name: account, in: path, required: true, schema: { type: string }, description: The owner's address. }
    BlobId: { name: id, in: path, required: true, schema: { type: integer, format: int64 } }
    UploadId: { name: id, in: path, required: true, schema: { type: string } }
  responses:
    Bytes:
      description: Bytes that the gateway has checked against the root. If a later piece fails, the connection is cut.
      content: { "*/*": { schema: { type: string, format: binary } } }
    Success:
      description: Done.
      content: { application/json: { schema: { type: object, properties: { success: { type: boolean } } } } }
    Sponsorship:
      description: What is left.
      content: { application/json: { schema: { type: object, properties: { remaining: { type: integer, format: int64 } } } } }
    Upload:
      description: An upload.
      content:
        application/json:
          schema:
            type: object
            properties:
              uploadId: { type: string }
              partSize: { type: integer }
              missingParts: { type: array, items: { type: integer } }
    Unpaid:
      description: What to pay and how, in the shape of x402. Nothing was charged.
      headers:
        Shelby-Payment-Required: { schema: { type: string }, description: Why a payment was refused and where its channel stands. }
      content:
        application/json:
          schema:
            type: object
            properties:
              x402Version: { type: integer }
              code: { type: string, example: no_payment }
              error: { type: string }
              accepts:
                type: array
                items:
                  type: object
                  properties:
                    scheme: { type: string, enum: [shelby-channel] }
                    network: { type: string, example: "aptos:4" }
                    maxAmountRequired: { type: string }
                    asset: { type: string }
                    payTo: { type: string }
                    resource: { type: string }
                    description: { type: string }
                    maxTimeoutSeconds: { type: integer }
                    extra: { type: object }
    Error:
      description: A refusal.
      content:
        application/json:
          schema:
            type: object
            properties:
              error: { type: string, description: For people. }
              code:
                type: string
                enum: [invalid_request, too_large, no_such_route, unknown_api_key, not_owner, blob_not_found, invalid_range,
                       no_root, upload_not_found, part_out_of_order, part_lost, parts_missing, wrong_bytes,
                       contract_refused, storage_full, overloaded, unavailable, internal_error]
