/**
 * The XML documents in which a bucket's settings are stored. The database has each document as its client wrote it, so
 * the object store must read XML to apply lifecycle rules, ownership controls and object lock.
 */
@NullMarked
package io.shelby4j.gateway.objectstore.documents;

import org.jspecify.annotations.NullMarked;
