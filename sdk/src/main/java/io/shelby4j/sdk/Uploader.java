package io.shelby4j.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import tools.jackson.databind.JsonNode;

/** Registers a file with its root, and sends a gateway the parts that it lacks. Every step is safe to repeat. */
final class Uploader {
    /** One part is being sent while the gateway encodes the other. */
    private static final int PARTS_AT_ONCE = 2;

    private final BlockingContract contract;
    private final BlockingAccount account;
    private final Gateways gateways;
    private final Budget budget;

    Uploader(BlockingContract contract, BlockingAccount account, Gateways gateways, Budget budget) {
        this.contract = contract;
        this.account = account;
        this.gateways = gateways;
        this.budget = budget;
    }

    BlobRecord put(FileChannel file, String name, PutOptions options) throws IOException {
        BlobNames.check(name);
        BlobLayout layout = new BlobLayout(file.size(), options.encoding());
        Committer.Result local = Committer.commit(file, layout.size(), options.encoding(), options.progress());
        BlobRecord blob = register(name, local, options);
        if (blob.state() == BlobRecord.State.READY) {
            return blob;
        }
        return gateways.attempt("storing '" + name + "'", gateway -> {
            send(gateway, blob, local.commitment(), file, options.progress());
            return contract.blob(blob.id())
                    .filter(written -> written.state() == BlobRecord.State.READY)
                    .orElseThrow(() -> new GatewayFailure("it says the blob is written, but the chain does not", true));
        });
    }

    private BlobRecord register(String name, Committer.Result local, PutOptions options) {
        BlobRecord existing = contract.blob(account.address(), name).orElse(null);
        Instant now = contract.now();
        boolean abandoned = existing != null && isAbandoned(existing, now);
        if (existing != null && !abandoned) {
            if (local.root().equals(existing.root()) && local.layout().equals(existing.layout())) {
                return existing;
            }
            if (!options.replace()) {
                throw new ShelbyException(
                        ShelbyException.Kind.EXISTS,
                        "'" + name + "' already holds other bytes; delete it, replace it or choose another name");
            }
        }
        Amount fee = contract.storageFee(local.layout(), options.keep());
        return budget.spendOn(fee, () -> {
            if (existing != null) {
                deleteToReplace(existing, fee);
            }
            return account.registerBlob(name, local.layout(), local.root(), now.plus(options.keep()))
                    .value();
        });
    }

    /** Deletes a blob that is being replaced, but only if the account can pay for its replacement. */
    private void deleteToReplace(BlobRecord old, Amount fee) {
        if (fee.isAbove(contract.balance(account.address()))) {
            throw new ContractAbort(ContractError.INSUFFICIENT_FUNDS);
        }
        account.deleteBlob(old.name());
    }

    private boolean isAbandoned(BlobRecord blob, Instant now) {
        return !blob.expiresAt().isAfter(now)
                || (blob.state() == BlobRecord.State.REGISTERED
                        && blob.createdAt()
                                .plus(contract.config().parameters().commitWindow())
                                .isBefore(now));
    }

    private static void send(
            Gateway gateway, BlobRecord blob, Commitment commitment, FileChannel file, Progress progress)
            throws IOException {
        JsonNode started = gateway.post(
                "/v1/multipart-uploads",
                Map.of(),
                Map.of(
                        "rawAccount", blob.owner().toString(),
                        "rawBlobName", blob.name(),
                        "chunksetRoots",
                                commitment.chunksetRoots().stream()
                                        .map(Hash::toString)
                                        .toList()));
        String upload = "/v1/multipart-uploads/"
                + URLEncoder.encode(started.required("uploadId").asString(), UTF_8);
        BlobLayout layout = blob.layout();
        List<Integer> missing = started.required("missingParts")
                .valueStream()
                .map(JsonNode::asInt)
                .distinct()
                .filter(part -> part >= 0 && part < layout.chunksets())
                .toList();
        long done =
                layout.size() - missing.stream().mapToLong(layout::dataBytes).sum();
        progress.update(Progress.Stage.SENDING, done, layout.size());
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            Deque<Future<Integer>> inFlight = new ArrayDeque<>();
            for (Iterator<Integer> parts = missing.iterator(); parts.hasNext() || !inFlight.isEmpty(); ) {
                if (parts.hasNext() && inFlight.size() < PARTS_AT_ONCE) {
                    int part = parts.next();
                    inFlight.add(threads.submit(() -> {
                        int length = layout.dataBytes(part);
                        gateway.put(
                                upload + "/parts/" + part,
                                length,
                                out -> copy(file, (long) part * BlobLayout.CHUNKSET_BYTES, length, out));
                        return length;
                    }));
                } else {
                    done += await(inFlight.remove());
                    progress.update(Progress.Stage.SENDING, done, layout.size());
                }
            }
        }
        gateway.post(upload + "/complete", Map.of(), Map.of());
    }

    private static int await(Future<Integer> part) throws IOException {
        try {
            return part.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new GatewayFailure(String.valueOf(e.getCause()));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new ShelbyException(ShelbyException.Kind.UNAVAILABLE, "interrupted");
        }
    }

    private static void copy(FileChannel file, long offset, int length, OutputStream out) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate(256 << 10);
        for (int done = 0; done < length; done += buffer.position()) {
            if (file.read(buffer.clear().limit(Math.min(buffer.capacity(), length - done)), offset + done) < 0) {
                throw new GatewayFailure("the file shrank while it was being stored");
            }
            out.write(buffer.array(), 0, buffer.position());
        }
    }
}
