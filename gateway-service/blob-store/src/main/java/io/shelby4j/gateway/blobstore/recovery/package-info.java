/**
 * The log of the gateway's database that is kept on the network, and the way back from it.
 *
 * <p>Triggers note the key of each row that changes, in the transaction that changes it. A <em>batch</em> opens one
 * repeatable-read transaction, writes out the noted rows as they stand in it (or that they are gone), and deletes the
 * notes that it saw. A batch is thus the difference between two states that the database really had, and neither the
 * order of commits nor the number of gateways matters: a transaction that commits late is in the next one.
 *
 * <p>A <em>snapshot</em> is not a transaction of its own. Each batch also copies the next so many rows in key order,
 * until all have been copied. A row has then either been copied or been noted since, so replaying from the batch where
 * the snapshot began, the <em>base</em>, gives the whole database, and every earlier blob can go.
 *
 * <p>A batch fills one or more numbered blobs, and its last names the base. The blobs of a batch that broke off do no
 * harm to a replay, since their notes were kept and the next batch writes the same rows again. A blob's name follows
 * from its number and the chain takes a name once, so two writers cannot both continue the log.
 */
@NullMarked
package io.shelby4j.gateway.blobstore.recovery;

import org.jspecify.annotations.NullMarked;
