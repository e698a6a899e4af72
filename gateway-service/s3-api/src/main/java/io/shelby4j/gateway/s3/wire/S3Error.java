package io.shelby4j.gateway.s3.wire;

import io.shelby4j.gateway.objectstore.errors.ErrorCode;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.host.DatabaseException.Kind;

/** The errors that only the S3 protocol gives, under AWS's codes. All others are {@link ObjectError}s. */
public enum S3Error implements ErrorCode {
    AccessForbidden(Kind.DENIED, "The bucket's CORS rules do not allow this request."),
    AuthorizationHeaderMalformed(Kind.INVALID, "The Authorization header is malformed."),
    AuthorizationQueryParametersError(Kind.INVALID, "The presigned URL is malformed."),
    BadRequest(Kind.INVALID, "The request is malformed."),
    BucketAlreadyExists(Kind.CONFLICT, "Another user has a bucket of this name."),
    BucketAlreadyOwnedByYou(Kind.CONFLICT, "You already have a bucket of this name."),
    InvalidAccessKeyId(Kind.DENIED, "No such access key exists."),
    InvalidPartNumber(Kind.OUT_OF_RANGE, "The object has no such part."),
    InvalidPolicyDocument(Kind.INVALID, "The form's policy is not valid."),
    InvalidToken(Kind.INVALID, "Temporary credentials are not supported."),
    MalformedACLError(Kind.INVALID, "The ACL is not valid."),
    MalformedPOSTRequest(Kind.INVALID, "The body is not well-formed multipart/form-data."),
    MalformedTrailerError(Kind.INVALID, "The body's trailer is missing or malformed."),
    MaxMessageLengthExceeded(Kind.INVALID, "The request's body is too large."),
    MaxPostPreDataLengthExceededError(Kind.INVALID, "The fields before the file have at most 65536 bytes."),
    MissingContentLength(Kind.LENGTH_REQUIRED, "The request must state its length."),
    NoSuchBucketPolicy(Kind.NOT_FOUND, "The bucket has no policy."),
    NoSuchCORSConfiguration(Kind.NOT_FOUND, "The bucket has no CORS rules."),
    NoSuchLifecycleConfiguration(Kind.NOT_FOUND, "The bucket has no lifecycle rules."),
    NoSuchObjectLockConfiguration(Kind.NOT_FOUND, "The object has no such lock."),
    NoSuchPublicAccessBlockConfiguration(Kind.NOT_FOUND, "The bucket has no public access block."),
    NoSuchTagSet(Kind.NOT_FOUND, "The bucket has no tags."),
    ObjectLockConfigurationNotFoundError(Kind.NOT_FOUND, "The bucket does not have object lock."),
    OwnershipControlsNotFoundError(Kind.NOT_FOUND, "The bucket has no ownership controls."),
    RequestTimeTooSkewed(Kind.DENIED, "The request's time is more than 15 minutes from the gateway's."),
    SignatureDoesNotMatch(Kind.DENIED, "The signature does not match. Check the secret key and the signing method."),
    UnresolvableGrantByEmailAddress(Kind.INVALID, "No user has this email address."),
    XAmzContentSHA256Mismatch(Kind.INVALID, "The body does not match x-amz-content-sha256.");

    private final Kind kind;
    private final String message;

    S3Error(Kind kind, String message) {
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
