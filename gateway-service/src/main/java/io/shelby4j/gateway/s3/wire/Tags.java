package io.shelby4j.gateway.s3.wire;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Tag sets, in XML and in the {@code x-amz-tagging} header. */
public final class Tags {
    public static final int MAX_ON_OBJECT = 10;
    public static final int MAX_ON_BUCKET = 50;
    private static final int MAX_KEY_LENGTH = 128;
    private static final int MAX_VALUE_LENGTH = 256;

    private Tags() {}

    public static Map<String, String> fromXml(Xml tagging, int most) {
        return fromElements(
                tagging.allowing("TagSet").required("TagSet").allowing("Tag").children(), most);
    }

    public static Map<String, String> fromElements(List<Xml> tags, int most) {
        return checked(
                tags.stream()
                        .map(tag -> Map.entry(
                                tag.required("Key").text(),
                                tag.required("Value").text()))
                        .toList(),
                most);
    }

    public static Map<String, String> fromHeader(@Nullable String header) {
        try {
            return checked(UriText.parseQuery(requireNonNullElse(header, "")), MAX_ON_OBJECT);
        } catch (S3Exception e) {
            throw e.error() == S3Error.InvalidURI
                    ? S3Error.InvalidArgument.because("x-amz-tagging must be URL-encoded UTF-8.")
                    : e;
        }
    }

    public static Xml toXml(Map<String, String> tags) {
        Xml set = Xml.element("TagSet");
        tags.forEach((key, value) -> set.add(Xml.element("Tag").add("Key", key).add("Value", value)));
        return Xml.element("Tagging").add(set);
    }

    private static Map<String, String> checked(List<Map.Entry<String, String>> pairs, int most) {
        if (pairs.size() > most) {
            throw S3Error.InvalidTag.because("There can be at most " + most + " tags.");
        }
        Map<String, String> tags = new TreeMap<>();
        for (Map.Entry<String, String> tag : pairs) {
            if (tag.getKey().isEmpty()
                    || tag.getKey().length() > MAX_KEY_LENGTH
                    || tag.getValue().length() > MAX_VALUE_LENGTH) {
                throw S3Error.InvalidTag.because("A tag's key has 1 to 128 characters, and its value at most 256.");
            }
            if ((tag.getKey() + tag.getValue()).chars().anyMatch(Character::isISOControl)) {
                throw S3Error.InvalidTag.because("A tag cannot hold control characters.");
            }
            if (tags.put(tag.getKey(), tag.getValue()) != null) {
                throw S3Error.InvalidTag.because("Two tags have the key " + tag.getKey() + ".");
            }
        }
        return tags;
    }
}
