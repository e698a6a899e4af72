package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.documents.EncryptionSettings;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** The server-side encryption headers. Everything is encrypted anyway; a client may add a key of its own. */
final class EncryptionHeaders {
    private static final String AES256 = EncryptionSettings.AES256;
    private static final String HEADER = "x-amz-server-side-encryption";
    private static final String CUSTOMER = HEADER + "-customer-";
    private static final String SOURCE_CUSTOMER = "x-amz-copy-source-server-side-encryption-customer-";
    private static final int KEY_BYTES = 32;

    private EncryptionHeaders() {}

    /** The client's key for an object that it is about to write, if it sent one. */
    static @Nullable CustomerKey forWriting(Fields headers) {
        CustomerKey key = customerKey(headers, CUSTOMER);
        String algorithm = headers.get(HEADER);
        boolean namesKmsKey = headers.has(HEADER + "-aws-kms-key-id");
        if (key != null && algorithm != null) {
            throw ObjectError.InvalidArgument.because("Send a key of your own or " + HEADER + ", not both.");
        }
        EncryptionSettings.requireAes(requireNonNullElse(algorithm, AES256), namesKmsKey);
        return key;
    }

    /** The client's key for an object that it is about to read, if it sent one. */
    static @Nullable CustomerKey forReading(Fields headers) {
        if (headers.has(HEADER)) {
            throw ObjectError.InvalidArgument.because(HEADER + " is only for requests that create an object.");
        }
        return customerKey(headers, CUSTOMER);
    }

    static @Nullable CustomerKey forCopySource(Fields headers) {
        return customerKey(headers, SOURCE_CUSTOMER);
    }

    static Response describe(Fields headers, Attributes object, Response response) {
        return object.customerKey() == null
                ? response.header(HEADER, AES256)
                : response.header(CUSTOMER + "algorithm", AES256)
                        .header(CUSTOMER + "key-MD5", headers.get(CUSTOMER + "key-md5"));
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
            throw ObjectError.InvalidArgument.because(
                    "A key of your own is 256 bits in base64, with the algorithm AES256.");
        }
        if (!Base64.getEncoder()
                .encodeToString(Crypto.digest("MD5").digest(key))
                .equals(headers.get(prefix + "key-md5"))) {
            throw ObjectError.InvalidArgument.because("The key does not match its MD5.");
        }
        return new CustomerKey(key);
    }
}
