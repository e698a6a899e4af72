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
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.GroupId;
import java.util.List;

/** Applies the events of epochs, scores and duties, and those of slots that change hands. */
final class AuditChanges {
    private AuditChanges() {}

    static void apply(Sql sql, Event event) {
        switch (event) {
            case EpochChangedEvent(Epoch epoch) -> advance(sql, epoch);
            case AuditUrlChangedEvent(Address account, String url) ->
                sql.update("update catalog.provider set audit_url = $2 where address = $1", account.toBytes(), url);
            case ProviderSeatedEvent(long epoch, long number, Seat seat) ->
                sql.update(
                        "insert into catalog.seat (epoch, number, provider, state) values ($1, $2, $3, $4)",
                        epoch,
                        number,
                        seat.provider().toBytes(),
                        MoveType.of(Seat.class).encode(seat));
            case ScoreboardPostedEvent(long epoch, Address auditor) ->
                sql.update(
                        "update catalog.seat set reported = true where epoch = $1 and provider = $2",
                        epoch,
                        auditor.toBytes());
            case ProviderScoredEvent scored -> score(sql, scored);
            case DutyAssignedEvent(Duty duty) ->
                sql.update(
                        "insert into catalog.duty (id, provider, state) values ($1, $2, $3)",
                        duty.id(),
                        duty.provider().toBytes(),
                        MoveType.of(Duty.class).encode(duty));
            case DutiesClosedEvent(List<Long> ids) ->
                sql.update("delete from catalog.duty where id = any($1)", (Object) ids.toArray(Long[]::new));
            case ProviderSlashedEvent slashed -> slash(sql, slashed);
            case EvidenceRewardedEvent(Address reporter, Amount amount) ->
                sql.update(
                        "update catalog.provider set audit_earned_nanos = audit_earned_nanos + $2 where address = $1",
                        reporter.toBytes(),
                        amount.nanos());
            default -> applyToSlots(sql, event);
        }
    }

    private static void applyToSlots(Sql sql, Event event) {
        String slot = " where group_id = $1 and slot = $2";
        switch (event) {
            case SlotMovingEvent move ->
                sql.update(
                        "update catalog.group_slot set successor = $3, move_epoch = $4" + slot,
                        move.group().value(),
                        move.slot(),
                        move.to().toBytes(),
                        move.epoch());
            case SlotMovedEvent move ->
                sql.update(
                        """
                        with former as (
                          insert into catalog.former_holder (group_id, slot, provider, until)
                          select group_id, slot, provider, $4::bigint from catalog.group_slot where group_id = $1 and slot = $2
                          on conflict (group_id, slot, provider) do update set until = excluded.until)
                        update catalog.group_slot set provider = $3, since = $4, successor = null, move_epoch = null
                        """ + slot,
                        move.group().value(),
                        move.slot(),
                        move.holder().toBytes(),
                        move.epoch());
            case MoveCancelledEvent move ->
                sql.update(
                        "update catalog.group_slot set successor = null, move_epoch = null" + slot,
                        move.group().value(),
                        move.slot());
            case GroupDissolvedEvent(GroupId group) ->
                sql.update(
                        "update catalog.group_slot set dissolved = true, successor = null, move_epoch = null where group_id = $1",
                        group.value());
            default -> {}
        }
    }

    private static void advance(Sql sql, Epoch epoch) {
        sql.update(
                "insert into catalog.epoch (number, state) values ($1, $2) on conflict (only_row) do update set number = $1, state = $2",
                epoch.number(),
                MoveType.of(Epoch.class).encode(epoch));
        sql.update("delete from catalog.seat where epoch < $1", epoch.number() - AuditCatalog.KEPT_EPOCHS);
    }

    private static void score(Sql sql, ProviderScoredEvent scored) {
        sql.update(
                """
                with scored as (
                    update catalog.seat set score = $3, reward_nanos = $4, auditors = $5, passed = $6
                    where epoch = $1 and number = $2 returning provider)
                update catalog.provider set score = $3, storage_earned_nanos = storage_earned_nanos + $4
                from scored where address = scored.provider
                """,
                scored.epoch(),
                scored.seat(),
                scored.score(),
                scored.reward().nanos(),
                scored.auditors().toArray(Long[]::new),
                scored.passed().toArray(Long[]::new));
        sql.update(
                """
                update catalog.provider set audit_earned_nanos = audit_earned_nanos + reward
                from unnest($2::bigint[], $3::bigint[]) as auditor (number, reward) join catalog.seat using (number)
                where epoch = $1 and address = seat.provider and reward > 0
                """,
                scored.epoch(),
                scored.auditors().toArray(Long[]::new),
                scored.auditorRewards().stream().map(Amount::nanos).toArray(Long[]::new));
    }

    private static void slash(Sql sql, ProviderSlashedEvent slashed) {
        byte[] provider = slashed.provider().toBytes();
        long amount = slashed.amount().nanos();
        sql.update(
                "insert into catalog.slash (epoch, provider, offence, amount_nanos) values ($1, $2, $3, $4)",
                slashed.epoch(),
                provider,
                slashed.offence().name(),
                amount);
        sql.update(
                "update catalog.provider set slashed_nanos = slashed_nanos + $2 where address = $1", provider, amount);
    }
}
