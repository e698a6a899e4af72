/** What every service needs to run: start-up, background workers, PostgreSQL, and files that survive a crash. */
@NullMarked
package io.shelby4j.host;

import org.jspecify.annotations.NullMarked;
