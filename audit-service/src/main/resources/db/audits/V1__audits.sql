-- The signed answers that this operator has checked. Its providers are slashed for a reported pass that is not here.
create table answer (
    epoch     bigint  not null,
    auditee   bytea   not null,
    number    integer not null, -- among the auditee's challenges in the epoch
    blob      bigint  not null,
    slot      integer not null,
    chunkset  integer not null,
    sample    integer not null,
    proof     bytea   not null,
    signature bytea   not null,
    primary key (epoch, auditee, number)
);
