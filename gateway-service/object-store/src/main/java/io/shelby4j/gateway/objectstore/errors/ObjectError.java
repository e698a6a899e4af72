package io.shelby4j.gateway.objectstore.errors;

import io.shelby4j.host.DatabaseException.Kind;

/** The errors that a request for an object or a bucket can get through any API. Each has the name that S3 gives it. */
public enum ObjectError implements ErrorCode {
    AccessControlListNotSupported(Kind.INVALID, "The bucket does not allow ACLs."),
    AccessDenied(Kind.DENIED, "Access Denied"),
    BadDigest(Kind.INVALID, "The body does not match the digest that was sent with it."),
    BucketNotEmpty(Kind.CONFLICT, "The bucket still holds objects or versions."),
    EntityTooLarge(Kind.INVALID, "The upload is larger than allowed."),
    EntityTooSmall(Kind.INVALID, "The upload is smaller than allowed."),
    IncompleteBody(Kind.INVALID, "The body ended before its declared length."),
    InsufficientStorage(Kind.FULL, "Storage is full."),
    InternalError(Kind.INTERNAL, "The gateway failed; its log has the cause under this request's id."),
    InvalidArgument(Kind.INVALID, "An argument is not valid."),
    InvalidBucketAclWithBlockPublicAccessError(Kind.INVALID, "A bucket that blocks public ACLs cannot have one."),
    InvalidBucketAclWithObjectOwnership(Kind.INVALID, "A bucket whose owner owns every object can have no ACL."),
    InvalidBucketName(Kind.INVALID, "A bucket's name is 3 to 63 lower-case letters, digits, dots and hyphens."),
    InvalidBucketState(Kind.CONFLICT, "The bucket's state does not allow this."),
    InvalidDigest(Kind.INVALID, "Content-MD5 is not 16 bytes in base64."),
    InvalidPart(Kind.INVALID, "A listed part was not uploaded, or has another ETag or checksum."),
    InvalidPartOrder(Kind.INVALID, "Parts must be listed in rising order."),
    InvalidRange(Kind.OUT_OF_RANGE, "The range starts past the end of the object."),
    InvalidRequest(Kind.INVALID, "The request is not valid."),
    InvalidRetentionPeriod(
            Kind.INVALID, "A retention period is a positive number of days or years, at most 100 years."),
    InvalidStorageClass(Kind.INVALID, "The only storage class is STANDARD."),
    InvalidTag(Kind.INVALID, "A tag is not valid."),
    InvalidURI(Kind.INVALID, "The URI is not percent-encoded UTF-8."),
    KeyTooLongError(Kind.INVALID, "A key has at most 1024 bytes."),
    MalformedPolicy(Kind.INVALID, "The policy is not valid."),
    MalformedXML(Kind.INVALID, "The XML is not well-formed, or not what this operation takes."),
    MetadataTooLarge(Kind.INVALID, "User metadata has at most 2048 bytes."),
    MethodNotAllowed(Kind.NOT_ALLOWED, "This method is not allowed on this resource."),
    NoSuchBucket(Kind.NOT_FOUND, "The specified bucket does not exist."),
    NoSuchKey(Kind.NOT_FOUND, "The specified key does not exist."),
    NoSuchUpload(Kind.NOT_FOUND, "The upload does not exist; it may have been completed or aborted."),
    NoSuchVersion(Kind.NOT_FOUND, "The specified version does not exist."),
    NotImplemented(Kind.NOT_IMPLEMENTED, "This operation is not supported."),
    PreconditionFailed(Kind.PRECONDITION_FAILED, "At least one of the preconditions does not hold."),
    QuotaExceeded(Kind.DENIED, "The bucket's owner has reached their quota."),
    RequestHeaderSectionTooLarge(Kind.INVALID, "The request's headers have at most 8192 bytes."),
    RequestTimeout(Kind.INVALID, "The body stopped arriving."),
    ServiceUnavailable(Kind.UNAVAILABLE, "The network cannot serve this request now."),
    SlowDown(Kind.UNAVAILABLE, "Reduce your request rate."),
    TooManyBuckets(Kind.INVALID, "You have as many buckets as your quota allows.");

    private final Kind kind;
    private final String message;

    ObjectError(Kind kind, String message) {
        this.kind = kind;
        this.message = message;
    }

    @Override
    public Kind kind() {
        return kind;
    }

    @Override
    public String defaultMessage() {
        return message;
    }
}
