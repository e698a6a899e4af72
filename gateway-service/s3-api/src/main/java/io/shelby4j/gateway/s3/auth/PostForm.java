package io.shelby4j.gateway.s3.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ContentDisposition;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** A browser's upload form. The fields before the file are read at once; the file is left to be streamed. */
public final class PostForm {
    private static final int MAX_BYTES_BEFORE_FILE = 64 << 10;
    private static final String FILENAME = "${filename}";

    private final Map<String, String> fields = new LinkedHashMap<>();
    private final FormParts parts;

    public PostForm(S3Request request) {
        this.parts = new FormParts(request.body(), boundary(request));
        try {
            String filename = readFields();
            fields.computeIfPresent("key", (_, key) -> withFilename(key, filename));
        } catch (IOException | IllegalArgumentException _) {
            throw S3Error.MalformedPOSTRequest.exception();
        }
    }

    /** The result's length is checked first, since a key can repeat the variable thousands of times. */
    private static String withFilename(String key, String filename) {
        if ((long) StringUtils.countOccurrencesOf(key, FILENAME) * filename.length() > MAX_BYTES_BEFORE_FILE) {
            throw ObjectError.KeyTooLongError.exception();
        }
        return key.replace(FILENAME, filename);
    }

    private static String boundary(S3Request request) {
        try {
            MediaType type = MediaType.parseMediaType(requireNonNullElse(request.header("content-type"), ""));
            String boundary = type.getParameter("boundary");
            if (type.equalsTypeAndSubtype(MediaType.MULTIPART_FORM_DATA) && boundary != null) {
                return boundary.replace("\"", "");
            }
        } catch (IllegalArgumentException _) {
            throw S3Error.MalformedPOSTRequest.exception();
        }
        throw ObjectError.PreconditionFailed.because("A POST to a bucket must be multipart/form-data.");
    }

    /** Stops at the start of the file, and returns its name. */
    private String readFields() throws IOException {
        int budget = MAX_BYTES_BEFORE_FILE;
        budget -= within(budget, parts.readNBytes(budget + 1)).length;
        while (parts.next()) {
            String head = parts.readHead(budget);
            budget -= head.length();
            ContentDisposition disposition = disposition(head.lines()
                    .filter(line -> line.toLowerCase(Locale.ROOT).startsWith("content-disposition:"))
                    .map(line -> line.split(":", 2)[1].strip())
                    .findFirst()
                    .orElse(""));
            String name = requireNonNullElse(disposition.getName(), "").toLowerCase(Locale.ROOT);
            if (name.equals("file")) {
                String filename = requireNonNullElse(disposition.getFilename(), "");
                return filename.substring(Math.max(filename.lastIndexOf('/'), filename.lastIndexOf('\\')) + 1);
            }
            byte[] value = within(budget, parts.readNBytes(budget + 1));
            budget -= value.length;
            fields.merge(
                    name,
                    UTF_8.newDecoder().decode(ByteBuffer.wrap(value)).toString(),
                    (first, second) -> first + "," + second);
        }
        throw ObjectError.InvalidArgument.because("The form has no field named file.");
    }

    private static ContentDisposition disposition(String header) {
        try {
            return ContentDisposition.parse(header);
        } catch (IndexOutOfBoundsException _) {
            throw S3Error.MalformedPOSTRequest
                    .exception(); // Spring throws this for a value that is one quotation mark.
        }
    }

    private static byte[] within(int budget, byte[] bytes) {
        if (bytes.length > budget) {
            throw S3Error.MaxPostPreDataLengthExceededError.exception();
        }
        return bytes;
    }

    /** Finds a field by its name in lower case. */
    public @Nullable String field(String name) {
        return fields.get(name);
    }

    public String required(String name) {
        return Optional.ofNullable(field(name))
                .orElseThrow(() -> ObjectError.InvalidArgument.because("The form needs a field named " + name + "."));
    }

    Set<String> names() {
        return fields.keySet();
    }

    /** Returns the fields that have the same meaning as a PUT's headers. */
    public Fields asHeaders() {
        Fields headers = new Fields();
        fields.forEach((name, value) -> {
            if (name.equals("acl")) {
                headers.add("x-amz-acl", value);
            } else if (name.startsWith("x-amz-")
                    || name.startsWith("content-")
                    || name.equals("cache-control")
                    || name.equals("expires")) {
                headers.add(name, Fields.wireValue(name, value));
            }
        });
        headers.requireWithinLimit();
        return headers;
    }

    public InputStream file() {
        return parts;
    }
}
