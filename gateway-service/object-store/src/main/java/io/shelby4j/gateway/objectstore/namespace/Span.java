package io.shelby4j.gateway.objectstore.namespace;

import java.util.ArrayList;
import java.util.List;

/** The bytes of an object from {@code start} up to, but not including, {@code end}. */
public record Span(long start, long end) {

    /** Where each of these parts lies in their object. */
    public static List<Span> of(List<Part> parts) {
        List<Span> spans = new ArrayList<>();
        long start = 0;
        for (Part part : parts) {
            spans.add(new Span(start, start + part.size()));
            start += part.size();
        }
        return spans;
    }

    public long length() {
        return end - start;
    }
}
