package io.shelby4j.gateway.objectstore;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ByteProducer;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.PlacedExtent;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An object version that the caller has been allowed to read. Only {@link ObjectReader} makes one. */
public final class ReadableObject {
    private final Target target;
    private final Version version;
    private final Optional<PlacedExtent> knownExtent;
    private final Namespace namespace;
    private final ContentStore content;
    private final HeapBudget heap;

    ReadableObject(Target target, KeyView.Located found, Namespace namespace, ContentStore content, HeapBudget heap) {
        this.target = target;
        this.version = found.version();
        this.knownExtent = found.extent();
        this.namespace = namespace;
        this.content = content;
        this.heap = heap;
    }

    public Version version() {
        return version;
    }

    /** The object's attributes, without the tags, retention or legal hold if the caller may not read those. */
    public Attributes visibleAttributes() {
        Attributes all = version.attributes();
        boolean showTags = !all.tags().isEmpty() && target.may(Action.GetObjectTagging, all);
        boolean showRetention = all.retention() != null && target.may(Action.GetObjectRetention, all);
        boolean showHold = all.legalHold() != null && target.may(Action.GetObjectLegalHold, all);
        return all.withTags(showTags ? all.tags() : Map.of())
                .withLock(showRetention ? all.retention() : null, showHold ? all.legalHold() : null);
    }

    /** All of the object's parts, or none if it was not uploaded in parts. */
    public List<Part> parts() {
        return namespace.parts(version.body());
    }

    public List<Part> partsAfter(int number, int limit) {
        return namespace.parts(version.body().id(), number, limit);
    }

    /**
     * Starts to read a span that is not empty. The first piece is fetched before this returns, so an object that cannot be
     * read fails here, while the API can still answer with an error. The caller closes the result.
     */
    public ByteProducer read(Span span, @Nullable CustomerKey key) {
        version.attributes().requireKey(key);
        Download download = new Download(content.holds().open());
        try {
            // A blob must be held soon after it was found, and the wait for memory can be long.
            Optional<Slice> known = knownExtent
                    .filter(extent -> extent.covers(span.start(), span.end()))
                    .map(extent -> extent.slice(span.start(), span.end()));
            known.ifPresent(download.hold::add);
            download.heap = heap.takeForDownload(span.length());
            download.start(content.reader()
                    .readPromptly(known.map(List::of).orElseGet(() -> slices(span, download.hold)), key));
            return download;
        } catch (RuntimeException e) {
            download.close();
            throw e;
        }
    }

    List<Slice> slices(Span span, Hold hold) {
        return namespace.slices(version.body(), span.start(), span.end(), hold);
    }

    private static final class Download implements ByteProducer {
        private final Hold hold;
        private HeapBudget.@Nullable Share heap;
        private @Nullable ContentStream stream;
        private @Nullable ByteBuffer piece;

        Download(Hold hold) {
            this.hold = hold;
        }

        void start(ContentStream opened) {
            stream = opened;
            piece = opened.next();
        }

        @Override
        public void writeTo(Consumer<ByteBuffer> sink) {
            HeapBudget.Share share = requireNonNull(heap);
            while (piece != null) {
                share.waitingForClient();
                sink.accept(piece);
                share.doneWaitingForClient();
                piece = requireNonNull(stream).next();
            }
        }

        @Override
        public void close() {
            if (stream != null) {
                stream.close();
            }
            hold.close();
            if (heap != null) {
                heap.close();
            }
        }
    }
}
