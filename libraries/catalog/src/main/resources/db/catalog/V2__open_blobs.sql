-- A slot's successor copies the open blobs of its group.
create index blob_open on blob (group_id, id) where state = 'REGISTERED' and encoding = 2;
