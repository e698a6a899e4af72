package io.shelby4j.gateway.objectstore.documents;

import io.shelby4j.gateway.objectstore.errors.ObjectError;

/** A bucket's default encryption. Everything is encrypted whatever it says, so AES256 is the only value that it takes. */
public final class EncryptionSettings {
    public static final String AES256 = "AES256";

    private EncryptionSettings() {}

    public static Xml alwaysOn() {
        return Xml.element("ServerSideEncryptionConfiguration")
                .add(Xml.element("Rule")
                        .add(Xml.element("ApplyServerSideEncryptionByDefault").add("SSEAlgorithm", AES256)));
    }

    public static Xml accept(Xml document) {
        Xml byDefault = document.allowing("Rule")
                .required("Rule")
                .allowing("ApplyServerSideEncryptionByDefault", "BucketKeyEnabled")
                .required("ApplyServerSideEncryptionByDefault");
        requireAes(byDefault.required("SSEAlgorithm").text().strip(), byDefault.textOf("KMSMasterKeyID") != null);
        return document;
    }

    public static void requireAes(String algorithm, boolean namesKmsKey) {
        if (algorithm.startsWith("aws:kms")) {
            throw ObjectError.NotImplemented.because("KMS is not supported; use AES256 or a key of your own.");
        }
        if (!algorithm.equals(AES256) || namesKmsKey) {
            throw ObjectError.InvalidArgument.because("The only encryption is AES256, which takes no KMS key.");
        }
    }
}
