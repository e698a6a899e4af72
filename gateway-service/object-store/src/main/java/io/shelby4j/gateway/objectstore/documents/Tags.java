package io.shelby4j.gateway.objectstore.documents;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The limits on a set of tags, and its form in XML. */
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

    public static Xml toXml(Map<String, String> tags) {
        Xml set = Xml.element("TagSet");
        tags.forEach((key, value) -> set.add(Xml.element("Tag").add("Key", key).add("Value", value)));
        return Xml.element("Tagging").add(set);
    }

    /** Returns the pairs as a set of tags, or refuses them if they break one of the limits. */
    public static Map<String, String> checked(List<Map.Entry<String, String>> pairs, int most) {
        if (pairs.size() > most) {
            throw ObjectError.InvalidTag.because("There can be at most " + most + " tags.");
        }
        Map<String, String> tags = new TreeMap<>();
        for (Map.Entry<String, String> tag : pairs) {
            if (tag.getKey().isEmpty()
                    || tag.getKey().length() > MAX_KEY_LENGTH
                    || tag.getValue().length() > MAX_VALUE_LENGTH) {
                throw ObjectError.InvalidTag.because("A tag's key has 1 to 128 characters, and its value at most 256.");
            }
            if ((tag.getKey() + tag.getValue()).chars().anyMatch(Character::isISOControl)) {
                throw ObjectError.InvalidTag.because("A tag cannot hold control characters.");
            }
            if (tags.put(tag.getKey(), tag.getValue()) != null) {
                throw ObjectError.InvalidTag.because("Two tags have the key " + tag.getKey() + ".");
            }
        }
        return tags;
    }
}
