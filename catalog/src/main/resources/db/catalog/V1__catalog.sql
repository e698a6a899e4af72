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
    state          text   not null check (state in ('ACTIVE', 'LEAVING', 'LEFT'))
);

create table gateway (
    address bytea primary key
);

create table group_slot (
    group_id bigint  not null,
    slot     integer not null,
    provider bytea   not null references provider,
    primary key (group_id, slot)
);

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
    signed        integer          not null, -- bit s: slot s gave a receipt
    created_at    timestamptz      not null,
    commit_by     timestamptz      not null,
    expires_at    timestamptz      not null,
    ended_version bigint,
    due_at        timestamptz generated always as (
        case state when 'READY' then expires_at when 'REGISTERED' then least(commit_by, expires_at) end) stored
);

create index blob_ended on blob (ended_version) where ended_version is not null;
create index blob_due on blob (due_at) where due_at is not null;
create index blob_unsigned on blob (group_id, id) where state = 'READY' and signed <> 65535;
create index blob_name on blob (owner, name);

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
