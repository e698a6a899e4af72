package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.BlobEncoding;
import io.shelby4j.chain.contract.BlobMetadata.BlobInfo;
import io.shelby4j.chain.contract.BlobMetadata.FindBlob;
import io.shelby4j.chain.contract.BlobMetadata.GetBlob;
import io.shelby4j.chain.contract.BlobMetadata.GetBlobMetadata;
import io.shelby4j.chain.contract.BlobMetadata.GetStorageFee;
import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.contract.BlobMetadata.SliceRef;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Encoding;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The views of {@code blob_metadata.move}. */
final class BlobViews {
    private static final Pattern BLOB_KEY = Pattern.compile("@([0-9a-f]{64})/(.*)", Pattern.DOTALL);

    private BlobViews() {}

    static void publish(Functions functions) {
        functions.view(GetBlob.class, (run, view) -> BlobLifecycleRules.find(run, view.id()));
        functions.view(FindBlob.class, (run, view) -> BlobLifecycleRules.find(run, view.owner(), view.name()));
        functions.view(
                GetBlobMetadata.class, (run, view) -> byKey(run, view.blobKey()).map(BlobViews::describe));
        functions.view(
                GetStorageFee.class,
                (run, view) ->
                        BlobRules.fee(run, BlobRules.layout(run, view.size(), view.encoding()), view.duration()));
    }

    private static Optional<Blob> byKey(Execution run, String blobKey) {
        Matcher key = BLOB_KEY.matcher(blobKey);
        return key.matches() ? BlobLifecycleRules.find(run, Address.of(key.group(1)), key.group(2)) : Optional.empty();
    }

    private static BlobInfo describe(Blob blob) {
        Registration registration = blob.registration();
        return new BlobInfo(
                registration.owner(),
                blob.root(),
                registration.size(),
                registration.createdAt(),
                blob.expiresAt(),
                blob.signed() != 0,
                new SliceRef(GroupRules.addressOf(registration.group().value())),
                registration.encoding() == Encoding.STANDARD ? BlobEncoding.STANDARD : BlobEncoding.COMPACT);
    }
}
