/**
 * The storage service, which hosts providers behind one HTTP server. Each provider has its own key and volume.
 *
 * <p>The code is sequential and blocks, except for the request handling, which uses Reactor: the routes, {@code
 * ProviderRequests}, {@code ProviderResponses}, {@code WriteAdmission}, {@code ReadBilling} and {@code UploadBudget}. A
 * request passes from one style to the other in {@code ProviderRequests.onDisk}.
 */
@NullMarked
package io.shelby4j.storage;

import org.jspecify.annotations.NullMarked;
