package io.shelby4j.storage.volume;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The Merkle paths from each of a slot's chunks to the blob's root, which sealing checks and then stores. */
record SlotPaths(SlotFormat format, Hash root, List<List<Hash>> paths) {
    /** Throws unless chunks with these roots lead to the root that the writer named. */
    static SlotPaths verify(SlotFormat format, List<Hash> chunkRoots, SealRequest seal) {
        List<Hash> chunksetRoots = IntStream.range(0, chunkRoots.size())
                .mapToObj(chunkset -> Merkle.climb(
                        chunkRoots.get(chunkset),
                        format.slot().index(),
                        Slot.COUNT,
                        seal.chunkPaths().get(chunkset)))
                .toList();
        if (!Merkle.root(chunksetRoots).equals(seal.root())) {
            throw new ProviderException(Reason.MISMATCH, "the chunks do not lead to the root " + seal.root());
        }
        List<List<Hash>> toBlobRoot = Merkle.paths(chunksetRoots);
        return new SlotPaths(
                format,
                seal.root(),
                IntStream.range(0, chunkRoots.size())
                        .mapToObj(chunkset -> Stream.concat(
                                        seal.chunkPaths().get(chunkset).stream(), toBlobRoot.get(chunkset).stream())
                                .toList())
                        .toList());
    }

    void writeWithHeader(FileChannel channel) throws IOException {
        for (int chunkset = 0; chunkset < paths.size(); chunkset++) {
            SlotIo.put(channel, format.pathAt(chunkset), SlotIo.bytes(paths.get(chunkset)));
        }
        SlotIo.put(channel, 0, format.header(root));
    }
}
