package io.shelby4j.localnet.scenario;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.Duties;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.PlacementGroupRegistry;
import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.Voucher;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Expands the values that a scenario cannot write literally: {@code @actor} and {@code $name(arguments)}. */
final class Macros {
    private static final Pattern MACRO = Pattern.compile("(?<!\")@([\\w/]+)|\\$(\\w+)(?:\\(([^)]*)\\))?");
    private static final Hash ROOT = Hash.fromHex("ab".repeat(Hash.BYTES));
    private static final long NO_BLOB = 999_999_999;
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("us", ChronoUnit.MICROS, "s", ChronoUnit.SECONDS, "h", ChronoUnit.HOURS, "d", ChronoUnit.DAYS);

    private final ScenarioLedger ledger;

    Macros(ScenarioLedger ledger) {
        this.ledger = ledger;
    }

    static long number(String text) {
        return Long.parseLong(text.replace("_", ""));
    }

    static Duration duration(String text) {
        return Duration.of(number(text.replaceAll("[a-z]", "")), UNITS.get(text.replaceAll("[^a-z]", "")));
    }

    JsonNode json(String text) {
        return JsonMapper.shared()
                .readTree(MACRO.matcher(text)
                        .replaceAll(macro -> Matcher.quoteReplacement(
                                macro.group(1) != null
                                        ? quote(address(macro.group(1)))
                                        : expand(
                                                macro.group(2),
                                                List.of(Objects.toString(macro.group(3), "")
                                                        .split(", ", -1))))));
    }

    private String expand(String name, List<String> arguments) {
        String first = arguments.getFirst();
        return switch (name) {
            case "asset" -> quote(ledger.asset().address());
            case "root" -> quote("0x" + ROOT);
            case "true_root" ->
                quote("0x"
                        + Content.of(new BlobLayout(number(first), Encoding.COMPACT))
                                .root());
            case "other_root" -> quote("0x" + "cd".repeat(Hash.BYTES));
            case "public_key" -> quote(ledger.key(first).publicKey());
            case "in" -> quote(Micros.of(ledger.now().plus(duration(first))));
            case "span" -> quote(Micros.of(duration(first)));
            case "bytes" ->
                quote(number(first.substring(0, first.length() - 1))
                        << (10 * (1 + "KMGT".indexOf(first.charAt(first.length() - 1)))));
            case "text" -> quote(first + "x".repeat(Integer.parseInt(arguments.get(1)) - first.length()));
            case "list" ->
                Collections.nCopies(Integer.parseInt(first), arguments.get(1)).toString();
            case "blob_key" -> quote("@" + ledger.address(first).toString().substring(2) + "/" + arguments.get(1));
            case "id" ->
                quote(blob(arguments)
                        .map(blob -> blob.registration().id().value())
                        .orElse(NO_BLOB));
            case "expiry" ->
                quote(Micros.of(
                        blob(arguments).map(BlobMetadata.Blob::expiresAt).orElse(ledger.now())));
            case "evidence" -> evidence(arguments);
            case "answer" -> answer(arguments);
            case "voucher" -> voucher(ledger.key(first), number(arguments.get(1)), number(arguments.get(2)));
            case "receipts" ->
                blob(arguments)
                        .map(blob -> receipts(blob, rootOf(blob), arguments.get(2)))
                        .orElse("\"0x\", []");
            case "closing" -> closing(arguments);
            default -> throw new IllegalArgumentException("there is no macro $" + name);
        };
    }

    private static Hash rootOf(BlobMetadata.Blob blob) {
        return blob.root().isEmpty() ? ROOT : Hash.of(blob.root().toArray());
    }

    /** {@code alice, a, 0-11, 163840} is the true root of that many bytes, and the receipts of those slots for closing at that size. */
    private String closing(List<String> arguments) {
        long size = number(arguments.get(3));
        Hash root = Content.of(new BlobLayout(size, Encoding.APPENDABLE)).root();
        return quote("0x" + root) + ", "
                + blob(arguments)
                        .map(blob -> receipts(blob, Receipt.sizedRoot(root, size), arguments.get(2)))
                        .orElse("\"0x\", []");
    }

    private Optional<BlobMetadata.Blob> blob(List<String> ownerAndName) {
        return ledger.peek(new BlobMetadata.FindBlob(ledger.address(ownerAndName.get(0)), ownerAndName.get(1)));
    }

    /** {@code 0-10 12 13:4} is the receipts of slots 0 to 10 and 12, and one for slot 13 that slot 4's holder signed. */
    private String receipts(BlobMetadata.Blob registered, Hash root, String wanted) {
        BlobMetadata.Registration blob = registered.registration();

        List<Address> holders = ledger.peek(
                        new PlacementGroupRegistry.GetGroup(blob.group().value()))
                .orElseThrow()
                .slots();
        BcsWriter slots = new BcsWriter();
        List<String> signatures = new ArrayList<>();
        for (String item : wanted.split(" ", -1)) {
            int[] numbers = Arrays.stream(item.split("[-:]", -1))
                    .mapToInt(Integer::parseInt)
                    .toArray();
            int other = numbers[numbers.length - 1];
            for (int slot = numbers[0]; slot <= (item.contains("-") ? other : numbers[0]); slot++) {
                byte[] message =
                        new Receipt(ledger.deployment(), blob.id(), new Slot(slot % Slot.COUNT), root).message();
                slots.u8(slot);
                signatures.add(quote(
                        Bytes.of(ledger.key(ledger.provider(holders.get(item.contains(":") ? other : slot)))
                                .sign(message))));
            }
        }
        return quote(Bytes.of(slots.toArray())) + ", " + signatures;
    }

    /**
     * {@code p3, forged} is an answer to the provider's first duty with a wrong sample. With {@code unsigned}, the
     * answer has no signature.
     */
    private String answer(List<String> providerAndFlaw) {
        Duty duty = ledger.peek(new Duties.GetDuties(ledger.address(providerAndFlaw.getFirst())))
                .getFirst();
        Duties.AnswerDuty answer = new AuditPlayer(ledger).answerTo(duty, providerAndFlaw.contains("forged"));
        return duty.id() + ", " + quote(answer.proof()) + ", "
                + quote(providerAndFlaw.contains("unsigned") ? Bytes.EMPTY : answer.signature());
    }

    /** {@code p3, 2, alice, a, forged} is what the provider would sign for the last sample of slot 5 in epoch 2. */
    private String evidence(List<String> arguments) {
        BlobRecord blob = blob(arguments.subList(2, 4)).orElseThrow().toRecord();
        int chunkset = blob.layout().chunksets() - 1;
        Sample sample =
                new Sample(blob.id(), 5, chunkset, blob.layout().chunkBytes(chunkset) / Merkle.SAMPLE_BYTES - 1);
        Address provider = address(arguments.getFirst());
        Duty duty = new Duty(0, provider, provider, number(arguments.get(1)), sample, 0);
        Duties.AnswerDuty answer = new AuditPlayer(ledger).answerTo(duty, arguments.contains("forged"));
        return "%s, %s, 5, %s, %s, %s, %s"
                .formatted(
                        duty.epoch(),
                        blob.id(),
                        chunkset,
                        sample.sample(),
                        quote(answer.proof()),
                        quote(answer.signature()));
    }

    private Address address(String actor) {
        return ledger.address(new AuditPlayer(ledger).actor(actor));
    }

    private String voucher(AccountKey signer, long channel, long total) {
        Voucher voucher = new Voucher(ledger.deployment(), new ChannelId(channel), new Amount(total));
        return total + ", " + quote(SignedVoucher.sign(voucher, signer).signature());
    }

    private static String quote(Object value) {
        return "\"" + value + "\"";
    }
}
