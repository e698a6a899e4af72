/** One operator's payment channels: funds those it pays through, keeps the vouchers of those that pay it, and settles both on the chain. */
@NullMarked
package io.shelby4j.channels;

import org.jspecify.annotations.NullMarked;
