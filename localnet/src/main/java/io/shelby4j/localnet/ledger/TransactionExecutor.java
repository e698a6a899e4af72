package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.aptos.RawEvent;
import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.localnet.ledger.Entry.Outcome;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Assets;
import io.shelby4j.localnet.vm.Changes;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.GasMeter;
import io.shelby4j.localnet.vm.State;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.time.Instant;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs transactions in the same phases as Aptos: validation, the call, and then the gas charge and replay protection,
 * which apply even if the call failed. {@link GasMeter} says what is charged.
 */
final class TransactionExecutor {
    static final long MIN_GAS = GasMeter.MIN_UNITS;
    static final long MAX_GAS = 2_000_000;

    private static final Logger log = LoggerFactory.getLogger(TransactionExecutor.class);

    private static final long MAX_GAS_PRICE = 10_000_000_000L;
    private static final long MAX_ORDERLESS_SECONDS = 60;

    private static final Table<Address, Long> SEQUENCE_NUMBERS =
            new Table<>("sequence_numbers", Address.class, Long.class);
    private static final Table<Nonce, Boolean> NONCES = new Table<>("nonces", Nonce.class, Boolean.class);

    private record Nonce(Address sender, long value) {}

    private final Deployment deployment;
    private final Functions functions;

    TransactionExecutor(Deployment deployment, Functions functions) {
        this.deployment = deployment;
        this.functions = functions;
    }

    static long sequenceNumber(State state, Address account) {
        return SEQUENCE_NUMBERS.find(state, account).orElse(0L);
    }

    /** Whether the transaction must wait for its sender's earlier ones. */
    static boolean isEarly(State state, RawTransaction raw) {
        return raw.nonce().isEmpty()
                && Long.compareUnsigned(raw.sequenceNumber(), sequenceNumber(state, raw.sender())) > 0;
    }

    /** Makes every check of a transaction except for its signature and {@link #isEarly}. */
    void validate(State state, SignedTransaction transaction, Instant now) {
        RawTransaction raw = transaction.raw();
        Validation.BAD_CHAIN_ID.throwUnless(raw.chainId() == deployment.chainId());
        Validation.INVALID_AUTH_KEY.throwUnless(
                transaction.publicKey().address().equals(raw.sender()));
        Validation.MAX_GAS_UNITS_EXCEEDS_MAX_GAS_UNITS_BOUND.throwUnless(
                Long.compareUnsigned(raw.maxGas(), MAX_GAS) <= 0);
        Validation.MAX_GAS_UNITS_BELOW_MIN_TRANSACTION_GAS_UNITS.throwUnless(raw.maxGas() >= MIN_GAS);
        Validation.GAS_UNIT_PRICE_ABOVE_MAX_BOUND.throwUnless(Long.compareUnsigned(raw.gasPrice(), MAX_GAS_PRICE) <= 0);
        Validation.GAS_UNIT_PRICE_BELOW_MIN_BOUND.throwUnless(raw.gasPrice() >= Ledger.GAS_PRICE);
        Validation.TRANSACTION_EXPIRED.throwUnless(!isExpired(raw, now));
        if (raw.nonce().isPresent()) {
            Validation.TRANSACTION_EXPIRATION_TOO_FAR_IN_FUTURE.throwUnless(
                    Long.compareUnsigned(raw.expirationSeconds(), now.getEpochSecond() + MAX_ORDERLESS_SECONDS) <= 0);
            Validation.NONCE_ALREADY_USED.throwUnless(
                    NONCES.find(state, nonce(raw)).isEmpty());
        } else {
            Validation.SEQUENCE_NUMBER_TOO_OLD.throwUnless(
                    Long.compareUnsigned(raw.sequenceNumber(), sequenceNumber(state, raw.sender())) >= 0);
        }
        Validation.INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE.throwUnless(
                Assets.balance(state, Asset.GAS, raw.sender()) >= raw.maxGas() * raw.gasPrice());
    }

    static boolean isExpired(RawTransaction raw, Instant now) {
        return Long.compareUnsigned(raw.expirationSeconds(), now.getEpochSecond()) <= 0;
    }

    /** Applies a valid transaction to the block. */
    Outcome execute(Changes block, Submission submission, Instant now, Bytes seed) {
        RawTransaction raw = submission.raw();
        Execution run = new Execution(block, deployment, raw.sender(), now, seed);
        Outcome outcome = attempt(block, run, submission);
        if (outcome.success()) {
            block.addAll(run);
        } else {
            Assets.burn(block, Asset.GAS, raw.sender(), outcome.gasUsed() * raw.gasPrice());
        }
        if (raw.nonce().isPresent()) {
            NONCES.put(block, nonce(raw), true);
        } else {
            SEQUENCE_NUMBERS.put(block, raw.sender(), raw.sequenceNumber() + 1);
        }
        return outcome;
    }

    private Outcome attempt(State before, Execution run, Submission submission) {
        RawTransaction raw = submission.raw();
        GasMeter gas = run.gas();
        gas.transaction(submission.signed().length());
        try {
            functions.call(run, submission.call());
            gas.writes(run, before);
            String exceededCap = gas.exceededCap();
            if (exceededCap != null) {
                return failure(exceededCap, gas, raw);
            }
            long units = gas.totalUnits(raw.gasPrice());
            if (units > raw.maxGas()) {
                return Outcome.failure("Out of gas", raw.maxGas());
            }
            Assets.burn(run, Asset.GAS, raw.sender(), units * raw.gasPrice());
            Assets.mint(run, Asset.GAS, raw.sender(), gas.refund());
            return Outcome.success(units, events(run));
        } catch (Abort abort) {
            return failure(String.valueOf(abort.getMessage()), gas, raw);
        } catch (LedgerStore.StoreFailure failure) {
            throw failure;
        } catch (RuntimeException bug) {
            log.error("{} broke an invariant of the contract", raw.function().id(), bug);
            return failure("Miscellaneous error: " + bug, gas, raw);
        }
    }

    private static Outcome failure(String status, GasMeter gas, RawTransaction raw) {
        return Outcome.failure(status, Math.min(raw.maxGas(), gas.workUnits()));
    }

    static List<RawEvent> events(Execution run) {
        return run.events().stream()
                .map(event -> {
                    Struct<Event> type = Struct.of(event.getClass());
                    return new RawEvent(
                            type.name(run.deployment().contract()),
                            type.toJson(event).toString());
                })
                .toList();
    }

    private static Nonce nonce(RawTransaction raw) {
        return new Nonce(raw.sender(), raw.nonce().orElseThrow());
    }
}
