package io.shelby4j.gateway.s3.wire;

/** Every error that the S3 API gives, under AWS's code and status. */
public enum S3Error {
    AccessControlListNotSupported(400, "The bucket does not allow ACLs."),
    AccessDenied(403, "Access Denied"),
    AccessForbidden(403, "The bucket's CORS rules do not allow this request."),
    AuthorizationHeaderMalformed(400, "The Authorization header is malformed."),
    AuthorizationQueryParametersError(400, "The presigned URL is malformed."),
    BadDigest(400, "The body does not match the digest that was sent with it."),
    BadRequest(400, "The request is malformed."),
    BucketAlreadyExists(409, "Another user has a bucket of this name."),
    BucketAlreadyOwnedByYou(409, "You already have a bucket of this name."),
    BucketNotEmpty(409, "The bucket still holds objects or versions."),
    EntityTooLarge(400, "The upload is larger than allowed."),
    EntityTooSmall(400, "The upload is smaller than allowed."),
    IncompleteBody(400, "The body ended before its declared length."),
    InsufficientStorage(507, "Storage is full."),
    InternalError(500, "The gateway failed; its log has the cause under this request's id."),
    InvalidAccessKeyId(403, "No such access key exists."),
    InvalidArgument(400, "An argument is not valid."),
    InvalidBucketAclWithBlockPublicAccessError(400, "A bucket that blocks public ACLs cannot have one."),
    InvalidBucketAclWithObjectOwnership(400, "A bucket whose owner owns every object can have no ACL."),
    InvalidBucketName(400, "A bucket's name is 3 to 63 lower-case letters, digits, dots and hyphens."),
    InvalidBucketState(409, "The bucket's state does not allow this."),
    InvalidDigest(400, "Content-MD5 is not 16 bytes in base64."),
    InvalidPart(400, "A listed part was not uploaded, or has another ETag or checksum."),
    InvalidPartNumber(416, "The object has no such part."),
    InvalidPartOrder(400, "Parts must be listed in rising order."),
    InvalidPolicyDocument(400, "The form's policy is not valid."),
    InvalidRange(416, "The range starts past the end of the object."),
    InvalidRequest(400, "The request is not valid."),
    InvalidRetentionPeriod(400, "A retention period is a positive number of days or years, at most 100 years."),
    InvalidStorageClass(400, "The only storage class is STANDARD."),
    InvalidTag(400, "A tag is not valid."),
    InvalidToken(400, "Temporary credentials are not supported."),
    InvalidURI(400, "The URI is not percent-encoded UTF-8."),
    KeyTooLongError(400, "A key has at most 1024 bytes."),
    MalformedACLError(400, "The ACL is not valid."),
    MalformedPOSTRequest(400, "The body is not well-formed multipart/form-data."),
    MalformedPolicy(400, "The policy is not valid."),
    MalformedTrailerError(400, "The body's trailer is missing or malformed."),
    MalformedXML(400, "The XML is not well-formed, or not what this operation takes."),
    MaxMessageLengthExceeded(400, "The request's body is too large."),
    MaxPostPreDataLengthExceededError(400, "The fields before the file have at most 65536 bytes."),
    MetadataTooLarge(400, "User metadata has at most 2048 bytes."),
    MethodNotAllowed(405, "This method is not allowed on this resource."),
    MissingContentLength(411, "The request must state its length."),
    NoSuchBucket(404, "The specified bucket does not exist."),
    NoSuchBucketPolicy(404, "The bucket has no policy."),
    NoSuchCORSConfiguration(404, "The bucket has no CORS rules."),
    NoSuchKey(404, "The specified key does not exist."),
    NoSuchLifecycleConfiguration(404, "The bucket has no lifecycle rules."),
    NoSuchObjectLockConfiguration(404, "The object has no such lock."),
    NoSuchPublicAccessBlockConfiguration(404, "The bucket has no public access block."),
    NoSuchTagSet(404, "The bucket has no tags."),
    NoSuchUpload(404, "The upload does not exist; it may have been completed or aborted."),
    NoSuchVersion(404, "The specified version does not exist."),
    NotImplemented(501, "This operation is not supported."),
    ObjectLockConfigurationNotFoundError(404, "The bucket does not have object lock."),
    OwnershipControlsNotFoundError(404, "The bucket has no ownership controls."),
    PreconditionFailed(412, "At least one of the preconditions does not hold."),
    QuotaExceeded(403, "The bucket's owner has reached their quota."),
    RequestHeaderSectionTooLarge(400, "The request's headers have at most 8192 bytes."),
    RequestTimeTooSkewed(403, "The request's time is more than 15 minutes from the gateway's."),
    RequestTimeout(400, "The body stopped arriving."),
    ServiceUnavailable(503, "The network cannot serve this request now."),
    SignatureDoesNotMatch(403, "The signature does not match. Check the secret key and the signing method."),
    SlowDown(503, "Reduce your request rate."),
    TooManyBuckets(400, "You have as many buckets as your quota allows."),
    UnresolvableGrantByEmailAddress(400, "No user has this email address."),
    XAmzContentSHA256Mismatch(400, "The body does not match x-amz-content-sha256.");

    private final int status;
    private final String message;

    S3Error(int status, String message) {
        this.status = status;
        this.message = message;
    }

    public int status() {
        return status;
    }

    public S3Exception exception() {
        return because(message);
    }

    public S3Exception because(String reason) {
        return new S3Exception(this, reason);
    }
}
