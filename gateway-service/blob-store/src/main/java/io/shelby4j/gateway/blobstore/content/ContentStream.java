package io.shelby4j.gateway.blobstore.content;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.transfer.ReadWindow;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The authenticated bytes of a run of slices. Reading ahead goes on into later slices, within one window. */
public final class ContentStream implements ByteSource, AutoCloseable {
    private final Iterator<Slice> unopened;
    private final ReadWindow window;
    private final Function<Slice, SliceStream> opener;
    private final Deque<SliceStream> open = new ArrayDeque<>();
    private ByteBuffer unread = ByteBuffer.allocate(0);
    private boolean begun;

    ContentStream(Iterator<Slice> slices, ReadWindow window, Function<Slice, SliceStream> opener) {
        this.window = window;
        this.unopened = slices;
        this.opener = opener;
    }

    /** Returns up to a mebibyte of further bytes, or null at the end. The buffer is valid until the next call. */
    public @Nullable ByteBuffer next() {
        if (!open.isEmpty() && !open.getFirst().hasNext()) {
            open.remove().close();
        }
        if (open.isEmpty()) {
            if (!unopened.hasNext()) {
                return null;
            }
            open.add(opener.apply(unopened.next()));
        }
        if (begun) {
            readAhead();
        }
        begun = true;
        return open.getFirst().next();
    }

    private void readAhead() {
        open.getLast().readAhead();
        while (unopened.hasNext()
                && open.getLast().hasRequestedAll()
                && open.size() < window.size()
                && window.reserve()) {
            open.add(opener.apply(unopened.next()));
            open.getLast().readAhead();
        }
    }

    @Override
    public void readFully(byte[] target, int offset, int length) {
        for (int done = 0; done < length; ) {
            if (!unread.hasRemaining()) {
                unread = requireNonNull(next(), "read past the end");
            }
            int count = Math.min(length - done, unread.remaining());
            unread.get(target, offset + done, count);
            done += count;
        }
    }

    @Override
    public void close() {
        open.forEach(SliceStream::close);
        window.trim();
    }
}
