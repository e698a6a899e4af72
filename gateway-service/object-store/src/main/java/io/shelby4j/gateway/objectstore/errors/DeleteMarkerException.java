package io.shelby4j.gateway.objectstore.errors;

/** The version that a request named, or the key's latest version, is a delete marker and not an object. */
public final class DeleteMarkerException extends RefusedException {
    private static final long serialVersionUID = 1;

    private final String versionId;

    public DeleteMarkerException(ErrorCode error, String versionId) {
        super(error, error.defaultMessage());
        this.versionId = versionId;
    }

    public String versionId() {
        return versionId;
    }
}
