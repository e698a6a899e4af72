package io.shelby4j.storage;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.FileRegion;
import io.netty.handler.ssl.SslHandler;
import io.shelby4j.host.RequestMetrics;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.stream.FrameReader;
import io.shelby4j.provider.stream.Frames;
import io.shelby4j.provider.stream.StreamRequest;
import io.shelby4j.storage.volume.SlotFile;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Answers the reads and appends of one stream, by the same rules as {@link ProviderRoutes}. Its state belongs to the event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
final class StreamSession extends FrameReader {
    /** With this many calls whose answers the caller has not taken, no more are read. */
    private static final int MAX_CALLS = 128;

    /** For smaller reads, copying the bytes costs less than the extra system calls of {@code sendfile}. */
    private static final int SENDFILE_FROM_BYTES = 128 << 10;

    private final HostedProviders providers;
    private final WriteAdmission admission;
    private final ReadBilling billing;
    private final RequestMetrics metrics;
    private final boolean encrypted;
    private int calls;

    /** @param file if present, it is sent before the bytes */
    private record Answer(int status, String text, @Nullable FileRegion file, ByteBuf bytes) {
        Answer(byte[] bytes) {
            this(200, "", null, Unpooled.wrappedBuffer(bytes));
        }

        Answer(int status, String text) {
            this(status, text, null, Unpooled.EMPTY_BUFFER);
        }

        int length() {
            return bytes.readableBytes() + (file == null ? 0 : (int) file.count());
        }
    }

    StreamSession(
            Channel channel,
            HostedProviders providers,
            WriteAdmission admission,
            ReadBilling billing,
            RequestMetrics metrics) {
        super(channel);
        this.providers = providers;
        this.admission = admission;
        this.billing = billing;
        this.metrics = metrics;
        this.encrypted = channel.pipeline().get(SslHandler.class) != null;
    }

    @Override
    protected boolean hasRoom() {
        return calls < MAX_CALLS;
    }

    @Override
    protected void onFrame(int number, ByteBuf head, int bodyBytes) {
        calls++;
        Call call = new Call(number, bodyBytes);
        Mono<Answer> answer;
        try {
            answer = call.start(StreamRequest.parse(head, bodyBytes));
        } catch (RuntimeException e) {
            answer = Mono.error(e);
        }
        answer.onErrorResume(error -> Mono.just(call.refusal(error)))
                .subscribe(result -> onLoop(() -> call.send(result)));
    }

    private void onLoop(Runnable action) {
        if (channel.eventLoop().inEventLoop()) {
            action.run();
        } else {
            channel.eventLoop().execute(action);
        }
    }

    private final class Call {
        private final int number;
        private final int bodyBytes;
        private final long startNanos = System.nanoTime();
        private String method = "GET";
        private @Nullable String requestId;
        private boolean bodyHasDestination;

        Call(int number, int bodyBytes) {
            this.number = number;
            this.bodyBytes = bodyBytes;
        }

        Mono<Answer> start(StreamRequest request) {
            requestId = request.requestId();
            HostedProvider provider = providers.get(request.slot().provider());
            return switch (request) {
                case StreamRequest.Read read -> read(provider, read);
                case StreamRequest.Write write -> append(provider, write);
            };
        }

        private Mono<Answer> read(HostedProvider provider, StreamRequest.Read request) {
            skipBody();
            return billing.sell(
                    request.slot(),
                    request.read().chunkset(),
                    request.payment(),
                    ProviderRequests.onDisk(provider, () -> fromDisk(provider, request.slot(), request.read())));
        }

        private Answer fromDisk(HostedProvider provider, SlotRef source, ChunkRead read) throws IOException {
            if (encrypted || read.ranges().size() > 1 || read.blocks() > 1 || read.dataBytes() < SENDFILE_FROM_BYTES) {
                return new Answer(provider.read(source.blob(), source.slot(), read));
            }
            SlotFile.Region region = provider.load(source.blob(), source.slot(), read);
            return new Answer(
                    200,
                    "",
                    new DefaultFileRegion(region.file(), region.at(), region.length()),
                    Unpooled.wrappedBuffer(region.proof()));
        }

        private Mono<Answer> append(HostedProvider provider, StreamRequest.Write request) {
            method = "PUT";
            return admission
                    .admitUnlessRecent(request.slot(), request.authorization(), request.ledgerVersion())
                    .flatMap(permit -> ProviderRequests.append(
                            request.append(),
                            this::readInto,
                            provider,
                            permit.blob(),
                            request.slot().slot()))
                    .map(_ -> new Answer(204, ""));
        }

        /** A body that is given up on cannot be told from the next frame until it ends, so that closes the stream. */
        private Mono<Void> readInto(ByteBuf buffer) {
            return Mono.create(arrived -> {
                arrived.onCancel(channel::close);
                buffer.retain();
                onLoop(() -> {
                    bodyHasDestination = true;
                    readBody(new Body() {
                        @Override
                        public void accept(ByteBuf piece) {
                            buffer.writeBytes(piece);
                        }

                        @Override
                        public void end(boolean whole) {
                            buffer.release();
                            arrived.success(); // A body that was cut short is refused for its length.
                        }
                    });
                });
            });
        }

        private void skipBody() {
            if (!bodyHasDestination) {
                bodyHasDestination = true;
                readBody(Body.DISCARDED);
            }
        }

        Answer refusal(Throwable error) {
            return new Answer(
                    ProviderResponses.statusOf(error, requestId),
                    error instanceof PaymentRefused refused
                            ? refused.demand().toString()
                            : ProviderResponses.textOf(error));
        }

        void send(Answer answer) {
            metrics.record(method, answer.status(), startNanos, requestId, bodyBytes, answer.length());
            channel.write(Frames.answer(channel.alloc(), number, answer.status(), answer.text(), answer.length()));
            if (answer.file() != null) {
                channel.write(answer.file()).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
            }
            channel.writeAndFlush(answer.bytes()).addListener(_ -> {
                calls--;
                resume();
            });
            skipBody();
        }
    }
}
