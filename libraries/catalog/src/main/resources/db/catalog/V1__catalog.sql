-- Everything here follows from the contract's events, and can be rebuilt from them.

-- One row, once the indexer has started: the ledger version up to which the other tables are complete.
create table checkpoint (
    only_row boolean primary key default true check (only_row),
    chain_id integer not null,
    contract bytea   not null,
    version  bigint  not null
);

-- A provider that has left keeps its row, since old groups name it.
create table provider (
    address        bytea primary key,
    public_key     bytea  not null,
    url            text   not null,
    failure_domain text   not null,
    capacity_bytes bigint not null,
    stake_nanos    bigint not null,
    state          text   not null check (state in ('ACTIVE', 'LEAVING', 'EJECTED', 'LEFT')),
    audit_url      text,
    score          bigint, -- its latest, in millionths
    slashed_nanos        bigint not null default 0,
    storage_earned_nanos bigint not null default 0,
    audit_earned_nanos   bigint not null default 0
);

create table gateway (
    address bytea primary key
);

create table group_slot (
    group_id   bigint  not null,
    slot       integer not null,
    provider   bytea   not null references provider,
    since      bigint  not null default 0, -- the epoch in which it last changed hands
    successor  bytea references provider,
    move_epoch bigint,
    dissolved  boolean not null default false,
    primary key (group_id, slot)
);
create index group_slot_provider on group_slot (provider);
create index group_slot_successor on group_slot (successor) where successor is not null;

-- Whoever has handed a slot over. It keeps the chunks for a while, and for good if its successor could not rebuild them.
create table former_holder (
    group_id bigint  not null,
    slot     integer not null,
    provider bytea   not null references provider,
    until    bigint  not null, -- the epoch of the hand-over
    primary key (group_id, slot, provider)
);
create index former_holder_provider on former_holder (provider);

-- A blob that has ended keeps its row: that is the evidence on which providers delete its chunks.
create table blob (
    id            bigint primary key,
    owner         bytea            not null,
    name          text collate "C" not null,
    size          bigint           not null,
    encoding      integer          not null,
    group_id      bigint           not null,
    root          bytea,
    state         text             not null check (state in ('REGISTERED', 'READY', 'DELETED', 'EXPIRED')),
    signed        integer          not null, -- bit s: slot s is signed for
    created_at    timestamptz      not null,
    commit_by     timestamptz      not null,
    expires_at    timestamptz      not null,
    ended_version bigint,
    shelf         integer, -- where it stands in its group once committed, and since which epoch
    place         bigint,
    since         bigint,
    due_at        timestamptz generated always as (
        case state when 'READY' then expires_at when 'REGISTERED' then least(commit_by, expires_at) end) stored
);

create index blob_ended on blob (ended_version) where ended_version is not null;
create index blob_due on blob (due_at) where due_at is not null;
create index blob_unsigned on blob (group_id, id) where state = 'READY' and signed <> 65535;
create index blob_name on blob (owner, name);
create index blob_in_group on blob (group_id, id) where state = 'READY';
create index blob_place on blob (group_id, shelf, place) where state = 'READY';

-- A closed channel keeps its row, as the record of what its payee earned.
create table channel (
    id          bigint primary key,
    payer       bytea   not null,
    payee       bytea   not null,
    state       bytea   not null, -- the BCS of the contract's Channel
    redeemed    bigint  not null,
    closed      boolean not null default false
);
create index channel_payer on channel (payer, payee) where not closed;
create index channel_payee on channel (payee) where not closed;

-- One row, once the first epoch has begun.
create table epoch (
    only_row boolean primary key default true check (only_row),
    number   bigint not null,
    state    bytea  not null -- the BCS of the contract's Epoch
);

-- Of the last hundred epochs.
create table seat (
    epoch        bigint  not null,
    number       integer not null,
    provider     bytea   not null references provider,
    state        bytea   not null, -- the BCS of the contract's Seat
    reported     boolean not null default false,
    score        bigint,           -- in millionths; it and the rest are set when the epoch ends
    reward_nanos bigint,
    auditors     bigint[],         -- their seats
    passed       bigint[],
    primary key (epoch, number),
    unique (provider, epoch)
);

-- The open ones.
create table duty (
    id       bigint primary key,
    provider bytea not null,
    state    bytea not null -- the BCS of the contract's Duty
);
create index duty_provider on duty (provider);

create table slash (
    id           bigint generated always as identity primary key,
    epoch        bigint not null,
    provider     bytea  not null,
    offence      text   not null,
    amount_nanos bigint not null
);
