package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.ShelbyAccount;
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
 * One account's client. It trusts the chain's node and no gateway. Calls block, and any number of threads may make them.
 *
 * {@snippet :
 * try (Shelby shelby = Shelby.fromEnvironment().connect()) {
 *     shelby.put(Path.of("talk.mp4"), "videos/talk.mp4");
 *     shelby.get("videos/talk.mp4", Path.of("copy.mp4"));
 * }
 * }
 */
public final class Shelby implements AutoCloseable {
    private final ShelbyContract contract;
    private final ShelbyAccount account;
    private final Gateways gateways;
    private final Budget budget;
    private final Wallet wallet;
    private final Uploader uploader;

    Shelby(ShelbyContract contract, ShelbyAccount account, Gateways gateways, Budget budget, Wallet wallet) {
        this.contract = contract;
        this.account = account;
        this.gateways = gateways;
        this.budget = budget;
        this.wallet = wallet;
        this.uploader = new Uploader(contract, account, gateways, budget);
    }

    public static ShelbyBuilder builder(ChainSettings chain, AccountKey key, Gateways gateways) {
        return new ShelbyBuilder(chain, key, gateways);
    }

    /** From APTOS_NODE_URL, SHELBY_CONTRACT, SHELBY_KEY_FILE and SHELBY_RPC_URL, and APTOS_CHAIN_ID and APTOS_API_KEY if they are set. */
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

    /** Returns once the chain says that the blob is written. Putting the same bytes again resumes, or does nothing. */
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

    /** The bytes wait in a temporary file, because the root is registered first. Leaves the stream open. */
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

    /** What the chain says of a blob, written or not. */
    public BlobRecord info(Address owner, String name) {
        return contract.blob(owner, name)
                .blockOptional()
                .orElseThrow(() -> new ShelbyException(
                        ShelbyException.Kind.NOT_FOUND,
                        "account " + owner.brief() + " has no blob named '" + name + "'"));
    }

    /** This account's blobs; {@link Gateways#list} gives anyone's. */
    public Stream<Listed> list(String prefix) {
        return gateways.list(address(), prefix);
    }

    /** Pays for the blob until at least {@code keep} from now, and returns its expiry. Repeating it does not add up. */
    public Instant renew(String name, Duration keep) {
        BlobRecord blob = info(address(), name);
        Instant until = requireNonNull(contract.now().block()).plus(keep);
        if (!until.isAfter(blob.expiresAt())) {
            return blob.expiresAt();
        }
        Amount fee = requireNonNull(contract.storageFee(blob.layout(), Duration.between(blob.expiresAt(), until))
                .block());
        return budget.spendOn(fee, account.renewBlob(name, until)).value();
    }

    /** Returns the refund. */
    public Amount delete(String name) {
        info(address(), name);
        return requireNonNull(account.deleteBlob(name).block()).value();
    }

    public Quote quote(long size, PutOptions options) {
        BlobLayout layout = new BlobLayout(size, options.encoding());
        Prices prices = gateways.attempt("asking for prices", wallet::prices);
        return new Quote(
                requireNonNull(contract.storageFee(layout, options.keep()).block()),
                prices.of(Piece.count(layout, 0, size)));
    }

    /** Pays a gateway in advance to serve one of this account's blobs to anyone, as a page's video needs. There is no refund. */
    public Sponsorship sponsor(String name, Amount amount) {
        BlobRecord blob = blob(name).record();
        Gateway chosen = gateways.attempt("asking for prices", gateway -> {
            wallet.prices(gateway);
            return gateway;
        });
        try { // Once only: after a lost answer, trying again could pay twice.
            Wallet.Bought<JsonNode> bought = wallet.buy(
                    chosen,
                    amount,
                    headers -> chosen.post("/v1/sponsorships/" + blob.id(), headers, Map.of("amount", amount.nanos())));
            bought.purchase().accept();
            return new Sponsorship(
                    chosen.urlOf(blob),
                    new Amount(bought.answer().path("remaining").asLong(0)));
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
        contract.close();
    }

    interface Filler {
        void fill(FileChannel file) throws IOException;
    }

    Blob spool(String name, PutOptions options, Filler filler) throws IOException {
        BlobNames.check(name);
        try (FileChannel file = FileChannel.open(
                Files.createTempFile("shelby4j", ".put"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            filler.fill(file);
            return new Blob(uploader.put(file.position(0), name, options), gateways, wallet);
        }
    }
}
