package io.shelby4j.gateway.rpc;

import java.util.Optional;
import java.util.Set;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;

/** Which blobs a browser may show. The rest are only ever saved. */
final class ContentTypes {
    private static final Set<String> MEDIA = Set.of("video", "audio", "image");
    private static final Set<String> INERT =
            Set.of("text/plain", "text/vtt", "application/json", "application/ogg", "application/vnd.apple.mpegurl");

    private ContentTypes() {}

    /** The type that the name suggests, if nothing of that type can hold a script, as HTML, SVG and PDF can. */
    static Optional<String> harmless(String name) {
        return MediaTypeFactory.getMediaType(name)
                .filter(type -> INERT.contains(type.toString())
                        || (MEDIA.contains(type.getType()) && !type.getSubtype().contains("xml")))
                .map(MediaType::toString);
    }
}
