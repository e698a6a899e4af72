package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.localnet.vm.Assets;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.time.Instant;

/** The first transaction: it sets the contract up, and gives the faucet all the money that there will ever be. */
public record Genesis(Deployment deployment, Address admin, Asset paymentAsset, Address faucet) {
    /** Raise this when a stored record or a table's name changes. */
    private static final int FORMAT = 3;

    /** Format 3 only adds open blobs, so a ledger of this format needs nothing but its number changed. */
    private static final int FORMAT_WITHOUT_OPEN_BLOBS = 2;

    private static final Cell<Integer> STORED_FORMAT = new Cell<>("format", Integer.class, 0);

    void applyOnce(LedgerStore store, Functions functions, Instant now) {
        int stored = STORED_FORMAT.get(store);
        if (stored == FORMAT) {
            return;
        }
        if (stored != 0 && stored != FORMAT_WITHOUT_OPEN_BLOBS) {
            throw new IllegalStateException(
                    "the ledger has format " + stored + ", and this version reads format " + FORMAT);
        }
        Execution run = new Execution(store, deployment, deployment.contract(), now, Bytes.EMPTY);
        STORED_FORMAT.set(run, FORMAT);
        if (stored != 0) {
            store.write(run);
            return;
        }
        Assets.mint(run, Asset.GAS, faucet, Long.MAX_VALUE);
        Assets.mint(run, paymentAsset, faucet, Long.MAX_VALUE);
        functions.call(run, new Config.Initialize(admin, paymentAsset));
        Bytes hash = Bytes.of(Sha3.of(faucet.toBytes()));
        History.append(
                run,
                new Entry(0, 0, now, hash, Bytes.EMPTY, Entry.Outcome.success(0, TransactionExecutor.events(run))));
        store.write(run);
    }
}
