package io.shelby4j.sdk;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * One account's client. It trusts the chain's node, but verifies the data that gateways send. Its methods block, and it
 * is thread-safe.
 *
 * {@snippet :
 * try (Shelby shelby = Shelby.fromEnvironment().connect()) {
 *     shelby.put(Path.of("talk.mp4"), "videos/talk.mp4");
 *     shelby.get("videos/talk.mp4", Path.of("copy.mp4"));
 * }
 * }
 */
public final class Shelby implements AutoCloseable {
    private final ShelbyContract connection;
    private final BlockingContract contract;
    private final BlockingAccount account;
    private final Gateways gateways;
    private final Budget budget;
    private final Wallet wallet;
    private final Uploader uploader;

    Shelby(ShelbyContract connection, BlockingAccount account, Gateways gateways, Budget budget, Wallet wallet) {
        this.connection = connection;
        this.contract = new BlockingContract(connection);
        this.account = account;
        this.gateways = gateways;
        this.budget = budget;
        this.wallet = wallet;
        this.uploader = new Uploader(contract, account, gateways, budget);
    }

    public static ShelbyBuilder builder(ChainSettings chain, AccountKey key, Gateways gateways) {
        return new ShelbyBuilder(chain, key, gateways);
    }

    /**
     * Returns a builder configured from APTOS_NODE_URL, SHELBY_CONTRACT, SHELBY_KEY_FILE and SHELBY_RPC_URL, and from
     * APTOS_CHAIN_ID and APTOS_API_KEY if they are set.
     */
    public static ShelbyBuilder fromEnvironment() {
        return fromEnvironment(System.getenv());
    }

    public static ShelbyBuilder fromEnvironment(Map<String, String> variables) {
        return ShelbyBuilder.from(variables);
    }

    public Address address() {
        return account.address();
    }

    public Blob put(Path file, String name) throws IOException {
        return put(file, name, PutOptions.DEFAULT);
    }

    /**
     * Stores a file, and returns once the chain shows the blob as committed. Putting the same bytes again resumes an
     * unfinished upload, or does nothing.
     */
    public Blob put(Path file, String name, PutOptions options) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder; name a file");
        }
        try (FileChannel channel = FileChannel.open(file)) {
            return Files.isRegularFile(file) && channel.size() > 0
                    ? new Blob(uploader.put(channel, name, options), gateways, wallet)
                    : put(Channels.newInputStream(channel), name, options);
        }
    }

    /**
     * Stores a stream, and leaves it open. The bytes are first copied to a temporary file, because the root must be
     * registered before the upload.
     */
    public Blob put(InputStream bytes, String name, PutOptions options) throws IOException {
        return spool(name, options, file -> bytes.transferTo(Channels.newOutputStream(file)));
    }

    /** Saves one of this account's blobs, as {@link Blob#saveTo} does. */
    public Blob get(String name, Path file) throws IOException {
        Blob blob = blob(name);
        blob.saveTo(file, Progress.NONE);
        return blob;
    }

    public Blob blob(String name) {
        return blob(address(), name);
    }

    /** Finds anyone's blob on the chain. */
    public Blob blob(Address owner, String name) {
        BlobRecord record = info(owner, name);
        if (record.state() != BlobRecord.State.READY) {
            throw new ShelbyException(
                    ShelbyException.Kind.NOT_FOUND,
                    "the upload of '" + name + "' was not finished; put it again to resume");
        }
        return new Blob(record, gateways, wallet);
    }

    /** Returns a blob's record on the chain, whether or not it is committed. */
    public BlobRecord info(Address owner, String name) {
        return contract.blob(owner, name)
                .orElseThrow(() -> new ShelbyException(
                        ShelbyException.Kind.NOT_FOUND,
                        "account " + owner.brief() + " has no blob named '" + name + "'"));
    }

    /** Lists this account's blobs. {@link Gateways#list} lists those of any account. */
    public Stream<Listed> list(String prefix) {
        return gateways.list(address(), prefix);
    }

    /**
     * Pays for the blob until at least {@code keep} from now, and returns its expiry. Repeated calls do not add their
     * durations together.
     */
    public Instant renew(String name, Duration keep) {
        BlobRecord blob = info(address(), name);
        Instant until = contract.now().plus(keep);
        if (!until.isAfter(blob.expiresAt())) {
            return blob.expiresAt();
        }
        Amount fee = contract.storageFee(blob.layout(), Duration.between(blob.expiresAt(), until));
        return budget.spendOn(fee, () -> account.renewBlob(name, until)).value();
    }

    /** Deletes a blob, and returns the refund. */
    public Amount delete(String name) {
        info(address(), name);
        return account.deleteBlob(name).value();
    }

    public Quote quote(long size, PutOptions options) {
        BlobLayout layout = new BlobLayout(size, options.encoding());
        Prices prices = gateways.attempt("asking for prices", wallet::prices);
        return new Quote(contract.storageFee(layout, options.keep()), prices.of(Piece.count(layout, 0, size)));
    }

    /**
     * Pays a gateway in advance to serve one of this account's blobs to anyone, for example as a video in a web page.
     * There is no refund.
     */
    public Sponsorship sponsor(String name, Amount amount) {
        BlobRecord blob = blob(name).record();
        Gateway chosen = gateways.attempt("asking for prices", gateway -> {
            wallet.prices(gateway);
            return gateway;
        });
        try { // No retry: if the answer was lost, a second attempt could pay twice.
            Wallet.PaidAnswer<JsonNode> paid = wallet.buy(
                    chosen,
                    amount,
                    headers -> chosen.post("/v1/sponsorships/" + blob.id(), headers, Map.of("amount", amount.nanos())));
            paid.purchase().accept();
            return new Sponsorship(
                    chosen.urlOf(blob),
                    new Amount(paid.answer().path("remaining").asLong(0)));
        } catch (IOException e) {
            throw new ShelbyException(
                    ShelbyException.Kind.UNAVAILABLE, "sponsoring failed at " + chosen + ": " + e.getMessage());
        }
    }

    public Wallet wallet() {
        return wallet;
    }

    /** What this client has paid for storage and reads. Gas, and deposits that are not yet spent, do not count. */
    public Amount spent() {
        return budget.limit().spent();
    }

    public ReactiveShelby reactive() {
        return new ReactiveShelby(this);
    }

    /** Pays what is still owed. Channels stay open, for the next client of this account. */
    @Override
    public void close() {
        wallet.settle();
        connection.close();
    }

    interface ContentWriter {
        void fill(FileChannel file) throws IOException;
    }

    Blob spool(String name, PutOptions options, ContentWriter writer) throws IOException {
        BlobNames.check(name);
        try (FileChannel file = FileChannel.open(
                Files.createTempFile("shelby4j", ".put"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            writer.fill(file);
            return new Blob(uploader.put(file.position(0), name, options), gateways, wallet);
        }
    }
}
