/**
 * Stores chunks on disk, in one file for each blob and slot. Everything here blocks, and runs on its volume's threads.
 */
@NullMarked
package io.shelby4j.storage.volume;

import org.jspecify.annotations.NullMarked;
