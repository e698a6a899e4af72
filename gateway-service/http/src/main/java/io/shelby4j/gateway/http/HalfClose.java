package io.shelby4j.gateway.http;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;

/** Lets the server answer a client that has closed only its sending side, as one does whose upload was cut short. */
@SuppressWarnings("FutureReturnValueIgnored") // Netty reports failures through the pipeline.
final class HalfClose extends ChannelDuplexHandler {
    private int unanswered;
    private boolean inBody;
    private boolean bodyHasLength;
    private boolean inputEnded;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof HttpRequest request) {
            unanswered++;
            inBody = true;
            bodyHasLength = HttpUtil.isContentLengthSet(request);
        }
        if (message instanceof LastHttpContent) {
            inBody = false;
        }
        context.fireChannelRead(message);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            inputEnded = true;
            // Without a declared length, a body that was ended here would be mistaken for a complete one.
            if (unanswered == 0 || (inBody && !bodyHasLength)) {
                context.close();
            } else if (inBody) {
                channelRead(context, LastHttpContent.EMPTY_LAST_CONTENT);
            }
        }
        context.fireUserEventTriggered(event);
    }

    /** Netty's epoll transport fails a read of a socket whose input has ended. */
    @Override
    public void read(ChannelHandlerContext context) {
        if (!inputEnded && context.channel().isActive()) {
            context.read();
        }
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        boolean interim = message instanceof HttpResponse response
                && response.status().codeClass() == HttpStatusClass.INFORMATIONAL;
        if (!(message instanceof LastHttpContent) || interim) {
            context.write(message, promise);
            return;
        }
        unanswered--;
        context.write(message, promise.unvoid()).addListener((ChannelFutureListener) written -> {
            if (inputEnded && unanswered == 0) {
                written.channel().close();
            }
        });
    }
}
