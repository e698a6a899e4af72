package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** The server-side encryption headers. Everything is encrypted anyway; a client may add a key of its own. */
final class Encryption {
    private static final String AES256 = "AES256";
    private static final String HEADER = "x-amz-server-side-encryption";
    private static final String CUSTOMER = HEADER + "-customer-";
    private static final String SOURCE_CUSTOMER = "x-amz-copy-source-server-side-encryption-customer-";
    private static final int KEY_BYTES = 32;

    private Encryption() {}

    static Xml alwaysOn() {
        return Xml.element("ServerSideEncryptionConfiguration")
                .add(Xml.element("Rule")
                        .add(Xml.element("ApplyServerSideEncryptionByDefault").add("SSEAlgorithm", AES256)));
    }

    static Xml acceptDefault(Xml document) {
        Xml byDefault = document.allowing("Rule")
                .required("Rule")
                .allowing("ApplyServerSideEncryptionByDefault", "BucketKeyEnabled")
                .required("ApplyServerSideEncryptionByDefault");
        requireAes(byDefault.required("SSEAlgorithm").text().strip(), byDefault.textOf("KMSMasterKeyID") != null);
        return document;
    }

    /** The client's key for an object that it is about to write, if it sent one. */
    static @Nullable CustomerKey forWriting(Fields headers) {
        CustomerKey key = customerKey(headers, CUSTOMER);
        String algorithm = headers.get(HEADER);
        boolean namesKmsKey = headers.has(HEADER + "-aws-kms-key-id");
        if (key != null && algorithm != null) {
            throw S3Error.InvalidArgument.because("Send a key of your own or " + HEADER + ", not both.");
        }
        requireAes(requireNonNullElse(algorithm, AES256), namesKmsKey);
        return key;
    }

    /** The key that an existing object or upload was written with, which the request must bring. */
    static @Nullable CustomerKey forReading(Fields headers, Attributes object) {
        if (headers.has(HEADER)) {
            throw S3Error.InvalidArgument.because(HEADER + " is only for requests that create an object.");
        }
        return matching(customerKey(headers, CUSTOMER), object);
    }

    static @Nullable CustomerKey forPart(Fields headers, Upload upload) {
        return matching(forWriting(headers), upload.attributes());
    }

    static @Nullable CustomerKey forCopySource(Fields headers, Attributes source) {
        return matching(customerKey(headers, SOURCE_CUSTOMER), source);
    }

    static S3Response describe(Fields headers, Attributes object, S3Response response) {
        return object.customerKey() == null
                ? response.header(HEADER, AES256)
                : response.header(CUSTOMER + "algorithm", AES256)
                        .header(CUSTOMER + "key-MD5", headers.get(CUSTOMER + "key-md5"));
    }

    private static void requireAes(String algorithm, boolean namesKmsKey) {
        if (algorithm.startsWith("aws:kms")) {
            throw S3Error.NotImplemented.because("KMS is not supported; use AES256 or a key of your own.");
        }
        if (!algorithm.equals(AES256) || namesKmsKey) {
            throw S3Error.InvalidArgument.because("The only encryption is AES256, which takes no KMS key.");
        }
    }

    private static @Nullable CustomerKey matching(@Nullable CustomerKey key, Attributes object) {
        String fingerprint = object.customerKey();
        if ((key == null) != (fingerprint == null)) {
            throw S3Error.InvalidRequest.because(
                    key == null
                            ? "The object was stored with a key of the client's, which must be sent."
                            : "The object was not stored with a key of the client's.");
        }
        if (key != null && fingerprint != null && !key.matches(fingerprint)) {
            throw S3Error.AccessDenied.because("The object was stored with another key.");
        }
        return key;
    }

    private static @Nullable CustomerKey customerKey(Fields headers, String prefix) {
        if (headers.startingWith(prefix).isEmpty()) {
            return null;
        }
        byte[] key;
        try {
            key = Base64.getDecoder().decode(requireNonNullElse(headers.get(prefix + "key"), ""));
        } catch (IllegalArgumentException _) {
            key = new byte[0];
        }
        if (!AES256.equals(headers.get(prefix + "algorithm")) || key.length != KEY_BYTES) {
            throw S3Error.InvalidArgument.because(
                    "A key of your own is 256 bits in base64, with the algorithm AES256.");
        }
        if (!Base64.getEncoder()
                .encodeToString(Crypto.digest("MD5").digest(key))
                .equals(headers.get(prefix + "key-md5"))) {
            throw S3Error.InvalidArgument.because("The key does not match its MD5.");
        }
        return new CustomerKey(key);
    }
}
