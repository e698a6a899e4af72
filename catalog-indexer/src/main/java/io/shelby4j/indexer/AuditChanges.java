package io.shelby4j.indexer;

import io.shelby4j.catalog.AuditCatalog;
import io.shelby4j.chain.contract.Duties.DutiesClosedEvent;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Duties.DutyAssignedEvent;
import io.shelby4j.chain.contract.Duties.EvidenceRewardedEvent;
import io.shelby4j.chain.contract.Duties.ProviderSlashedEvent;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.EpochChangedEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GroupDissolvedEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.MoveCancelledEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.SlotMovedEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.SlotMovingEvent;
import io.shelby4j.chain.contract.Scoring.ProviderScoredEvent;
import io.shelby4j.chain.contract.Seats.ProviderSeatedEvent;
import io.shelby4j.chain.contract.Seats.ScoreboardPostedEvent;
import io.shelby4j.chain.contract.Seats.Seat;
import io.shelby4j.chain.contract.StorageProviderRegistry.AuditUrlChangedEvent;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveType;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.GroupId;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Applies the events about epochs, scores, duties and handovers to the catalog. */
final class AuditChanges {
    private AuditChanges() {}

    static void apply(JdbcClient jdbc, Event event) {
        switch (event) {
            case EpochChangedEvent(Epoch epoch) -> advance(jdbc, epoch);
            case AuditUrlChangedEvent(Address account, String url) ->
                jdbc.sql("update catalog.provider set audit_url = ? where address = ?")
                        .params(url, account.toBytes())
                        .update();
            case ProviderSeatedEvent(long epoch, long number, Seat seat) ->
                jdbc.sql("insert into catalog.seat (epoch, number, provider, state) values (?, ?, ?, ?)")
                        .params(
                                epoch,
                                number,
                                seat.provider().toBytes(),
                                MoveType.of(Seat.class).encode(seat))
                        .update();
            case ScoreboardPostedEvent(long epoch, Address auditor) ->
                jdbc.sql("update catalog.seat set reported = true where epoch = ? and provider = ?")
                        .params(epoch, auditor.toBytes())
                        .update();
            case ProviderScoredEvent scored -> score(jdbc, scored);
            case DutyAssignedEvent(Duty duty) ->
                jdbc.sql("insert into catalog.duty (id, provider, state) values (?, ?, ?)")
                        .params(
                                duty.id(),
                                duty.provider().toBytes(),
                                MoveType.of(Duty.class).encode(duty))
                        .update();
            case DutiesClosedEvent(List<Long> ids) ->
                jdbc.sql("delete from catalog.duty where id = any(?)")
                        .param(ids.toArray(Long[]::new))
                        .update();
            case ProviderSlashedEvent slashed -> slash(jdbc, slashed);
            case EvidenceRewardedEvent(Address reporter, Amount amount) ->
                jdbc.sql("update catalog.provider set audit_earned_nanos = audit_earned_nanos + ? where address = ?")
                        .params(amount.nanos(), reporter.toBytes())
                        .update();
            default -> applyToSlots(jdbc, event);
        }
    }

    private static void applyToSlots(JdbcClient jdbc, Event event) {
        String whereSlot = " where group_id = :group and slot = :slot";
        switch (event) {
            case SlotMovingEvent move ->
                jdbc.sql("update catalog.group_slot set successor = :successor, move_epoch = :epoch" + whereSlot)
                        .param("group", move.group().value())
                        .param("slot", move.slot())
                        .param("successor", move.to().toBytes())
                        .param("epoch", move.epoch())
                        .update();
            case SlotMovedEvent move ->
                jdbc.sql("""
                        with former as (
                          insert into catalog.former_holder (group_id, slot, provider, until)
                          select group_id, slot, provider, :epoch::bigint from catalog.group_slot where group_id = :group and slot = :slot
                          on conflict (group_id, slot, provider) do update set until = excluded.until)
                        update catalog.group_slot set provider = :holder, since = :epoch, successor = null, move_epoch = null
                        """ + whereSlot)
                        .param("group", move.group().value())
                        .param("slot", move.slot())
                        .param("holder", move.holder().toBytes())
                        .param("epoch", move.epoch())
                        .update();
            case MoveCancelledEvent move ->
                jdbc.sql("update catalog.group_slot set successor = null, move_epoch = null" + whereSlot)
                        .param("group", move.group().value())
                        .param("slot", move.slot())
                        .update();
            case GroupDissolvedEvent(GroupId group) ->
                jdbc.sql(
                                "update catalog.group_slot set dissolved = true, successor = null, move_epoch = null where group_id = ?")
                        .param(group.value())
                        .update();
            default -> {}
        }
    }

    private static void advance(JdbcClient jdbc, Epoch epoch) {
        jdbc.sql(
                        "insert into catalog.epoch (number, state) values (:number, :state) on conflict (only_row) do update set number = :number, state = :state")
                .param("number", epoch.number())
                .param("state", MoveType.of(Epoch.class).encode(epoch))
                .update();
        jdbc.sql("delete from catalog.seat where epoch < ?")
                .param(epoch.number() - AuditCatalog.KEPT_EPOCHS)
                .update();
    }

    private static void score(JdbcClient jdbc, ProviderScoredEvent scored) {
        jdbc.sql("""
                with scored as (
                    update catalog.seat set score = :score, reward_nanos = :reward, auditors = :auditors, passed = :passed
                    where epoch = :epoch and number = :seat returning provider)
                update catalog.provider set score = :score, storage_earned_nanos = storage_earned_nanos + :reward
                from scored where address = scored.provider
                """)
                .param("epoch", scored.epoch())
                .param("seat", scored.seat())
                .param("score", scored.score())
                .param("reward", scored.reward().nanos())
                .param("auditors", scored.auditors().toArray(Long[]::new))
                .param("passed", scored.passed().toArray(Long[]::new))
                .update();
        jdbc.sql("""
                update catalog.provider set audit_earned_nanos = audit_earned_nanos + reward
                from unnest(:auditors::bigint[], :rewards::bigint[]) as auditor (number, reward) join catalog.seat using (number)
                where epoch = :epoch and address = seat.provider and reward > 0
                """)
                .param("epoch", scored.epoch())
                .param("auditors", scored.auditors().toArray(Long[]::new))
                .param(
                        "rewards",
                        scored.auditorRewards().stream().map(Amount::nanos).toArray(Long[]::new))
                .update();
    }

    private static void slash(JdbcClient jdbc, ProviderSlashedEvent slashed) {
        byte[] provider = slashed.provider().toBytes();
        long amount = slashed.amount().nanos();
        jdbc.sql("insert into catalog.slash (epoch, provider, offence, amount_nanos) values (?, ?, ?, ?)")
                .params(slashed.epoch(), provider, slashed.offence().name(), amount)
                .update();
        jdbc.sql("update catalog.provider set slashed_nanos = slashed_nanos + ? where address = ?")
                .params(amount, provider)
                .update();
    }
}
