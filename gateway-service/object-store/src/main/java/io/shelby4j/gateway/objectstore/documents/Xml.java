package io.shelby4j.gateway.objectstore.documents;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An element of an XML document, whether parsed or being built. It holds either text or children, never both. */
public final class Xml {

    private final String name;
    private final Map<String, String> attributes = new LinkedHashMap<>();
    private final List<Xml> children = new ArrayList<>();
    private String text = "";

    private Xml(String name) {
        this.name = name;
    }

    public static Xml element(String name) {
        return new Xml(name);
    }

    public Xml withText(String content) {
        text = content;
        return this;
    }

    public Xml attribute(String attribute, String value) {
        attributes.put(attribute, value);
        return this;
    }

    public Xml add(@Nullable Xml child) {
        if (child != null) {
            children.add(child);
        }
        return this;
    }

    /** Adds a child of text, unless there is no value for it. */
    public Xml add(String child, @Nullable Object value) {
        return value == null
                ? this
                : add(element(child).withText(value instanceof Instant time ? Timestamps.iso(time) : value.toString()));
    }

    public String name() {
        return name;
    }

    public String text() {
        return text;
    }

    public List<Xml> children() {
        return Collections.unmodifiableList(children);
    }

    public List<Xml> all(String child) {
        return children.stream().filter(each -> each.name.equals(child)).toList();
    }

    /** Finds an optional child, and refuses the document if the child appears more than once. */
    public Optional<Xml> find(String child) {
        List<Xml> found = all(child);
        if (found.size() > 1) {
            throw ObjectError.MalformedXML.because(name + " has more than one " + child + ".");
        }
        return found.stream().findFirst();
    }

    public Xml required(String child) {
        return find(child).orElseThrow(() -> ObjectError.MalformedXML.because(name + " needs a " + child + "."));
    }

    /** The text of a child, exactly as written. */
    public @Nullable String textOf(String child) {
        return find(child).map(Xml::text).orElse(null);
    }

    public boolean asFlag() {
        return asOneOf("true", "false").equals("true");
    }

    public boolean flag(String child) {
        return find(child).map(Xml::asFlag).orElse(false);
    }

    public long asNumber() {
        try {
            return Long.parseLong(text.strip());
        } catch (NumberFormatException _) {
            throw ObjectError.MalformedXML.because(name + " must be a whole number.");
        }
    }

    public String asOneOf(String... allowed) {
        if (!List.of(allowed).contains(text.strip())) {
            throw ObjectError.MalformedXML.because(name + " must be one of " + String.join(", ", allowed) + ".");
        }
        return text.strip();
    }

    public <E extends Enum<E>> E as(Class<E> type) {
        return Enum.valueOf(
                type, asOneOf(Stream.of(type.getEnumConstants()).map(Enum::name).toArray(String[]::new)));
    }

    /** Refuses any other child, since a misspelt one would otherwise be a setting that is silently ignored. */
    public Xml allowing(String... known) {
        if (!text.isBlank()) {
            throw ObjectError.MalformedXML.because(name + " holds elements, not text.");
        }
        for (Xml child : children) {
            if (!List.of(known).contains(child.name)) {
                throw ObjectError.MalformedXML.because(name + " cannot hold " + child.name + ".");
            }
        }
        return this;
    }

    @Override
    public String toString() {
        StringBuilder out = new StringBuilder();
        write(out);
        return out.toString();
    }

    private void write(StringBuilder out) {
        out.append('<').append(name);
        attributes.forEach((attribute, value) ->
                escape(out.append(' ').append(attribute).append("=\""), value).append('"'));
        escape(out.append('>'), text);
        children.forEach(child -> child.write(out));
        out.append("</").append(name).append('>');
    }

    /**
     * Keys may contain control characters, which XML 1.0 does not allow. Like AWS, this writes them as character
     * references anyway.
     */
    private static StringBuilder escape(StringBuilder out, String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '"' -> out.append("&quot;");
                default -> {
                    if (c < ' ' || c >= '\uFFFE') {
                        out.append("&#x").append(Integer.toHexString(c)).append(';');
                    } else {
                        out.append(c);
                    }
                }
            }
        }
        return out;
    }
}
