package io.shelby4j.provider.stream;

import io.netty.buffer.ByteBuf;
import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.Append;
import io.shelby4j.provider.SlotRef;
import java.util.ArrayList;
import java.util.List;

/** The head of a request on a stream. Each kind has the fields and the meaning of the HTTP route that it stands for. */
public sealed interface StreamRequest {
    byte READ = 1;
    byte APPEND = 2;

    SlotRef slot();

    /** Is empty if the call belongs to no client's request. */
    String requestId();

    record Read(SlotRef slot, String requestId, String payment, ChunkRead read) implements StreamRequest {}

    record Write(SlotRef slot, String requestId, String authorization, long ledgerVersion, Append append)
            implements StreamRequest {}

    default void writeTo(ByteBuf head) {
        head.writeByte(this instanceof Read ? READ : APPEND)
                .writeBytes(slot().provider().toBytes())
                .writeLong(slot().blob().value())
                .writeByte(slot().slot().index());
        Frames.writeText(head, requestId());
        switch (this) {
            case Read request -> {
                ChunkRead read = request.read();
                Frames.writeText(head, request.payment());
                head.writeInt(read.chunkset()).writeBoolean(read.proved()).writeByte(read.blocks());
                for (ByteRange range : read.ranges()) {
                    head.writeInt(range.start()).writeInt(range.end());
                }
            }
            case Write request -> {
                Frames.writeText(head, request.authorization());
                head.writeLong(request.ledgerVersion())
                        .writeLong(request.append().offset())
                        .writeLong(request.append().acknowledged());
            }
        }
    }

    /** Throws {@link IllegalArgumentException} if the head is not a valid request. */
    static StreamRequest parse(ByteBuf head, int bodyBytes) {
        try {
            byte kind = head.readByte();
            byte[] provider = new byte[Address.BYTES];
            head.readBytes(provider);
            SlotRef slot = new SlotRef(Address.of(provider), new BlobId(head.readLong()), new Slot(head.readByte()));
            String requestId = Frames.readText(head);
            String credential = Frames.readText(head);
            return switch (kind) {
                case READ -> new Read(slot, requestId, credential, parseRead(head));
                case APPEND ->
                    new Write(
                            slot,
                            requestId,
                            credential,
                            head.readLong(),
                            new Append(head.readLong(), bodyBytes, head.readLong()));
                default -> throw new IllegalArgumentException("a stream has no requests of kind " + kind);
            };
        } catch (IndexOutOfBoundsException _) {
            throw new IllegalArgumentException("the request is cut short");
        }
    }

    private static ChunkRead parseRead(ByteBuf head) {
        int chunkset = head.readInt();
        boolean proved = head.readBoolean();
        int blocks = head.readByte();
        List<ByteRange> ranges = new ArrayList<>();
        while (head.isReadable()) {
            ranges.add(new ByteRange(head.readInt(), head.readInt()));
        }
        return new ChunkRead(chunkset, ranges, proved, blocks);
    }
}
