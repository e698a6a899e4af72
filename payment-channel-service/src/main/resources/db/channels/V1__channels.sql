-- The best voucher of each channel that pays this operator. The row goes when the channel is closed.
create table incoming (
    channel bigint primary key,
    payee   bytea  not null,
    total   bigint not null,
    voucher text
);

-- What each serving process has charged to a channel. The sum is what the channel has bought.
create table tab (
    channel bigint not null references incoming on delete cascade,
    id      uuid   not null,
    charged bigint not null,
    primary key (channel, id)
);

-- Recent deposits, for the spending limit. Each is written before its transaction is sent.
create table deposit (
    id      bigint generated always as identity primary key,
    payer   bytea       not null,
    payee   bytea       not null,
    amount  bigint      not null,
    made_at timestamptz not null
);
create index deposit_ends on deposit (payer, payee);
