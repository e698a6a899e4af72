package io.shelby4j.gateway.objectstore.documents;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.io.ByteArrayInputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;

/** Reads a client's XML: no DTDs, no entities, and bounded in depth and count. */
public final class XmlParser {
    private static final int MAX_DEPTH = 12;
    /** Room for 10,000 parts, each with a number, an ETag and checksums. */
    private static final int MAX_ELEMENTS = 80_000;

    private static final XMLInputFactory FACTORY = new WstxInputFactory();

    static {
        FACTORY.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        FACTORY.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        FACTORY.setProperty(XMLInputFactory.IS_COALESCING, true);
        FACTORY.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        FACTORY.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, MAX_DEPTH);
        FACTORY.setProperty(WstxInputProperties.P_MAX_ELEMENT_COUNT, (long) MAX_ELEMENTS);
        // This lets a batch delete name any key that can be written, including one with control characters.
        FACTORY.setProperty(WstxInputProperties.P_ALLOW_XML11_ESCAPED_CHARS_IN_XML10, true);
    }

    private XmlParser() {}

    public static Xml parse(String document) {
        return parse(document.getBytes(UTF_8));
    }

    public static Xml parse(byte[] document) {
        try {
            XMLStreamReader reader = FACTORY.createXMLStreamReader(new ByteArrayInputStream(document));
            reader.nextTag(); // Fails on a DTD.
            Xml root = read(reader);
            while (reader.hasNext()) {
                reader.next();
            }
            return root;
        } catch (XMLStreamException e) {
            throw ObjectError.MalformedXML.because("The XML is not well-formed: "
                    + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
    }

    private static Xml read(XMLStreamReader reader) throws XMLStreamException {
        Xml element = Xml.element(reader.getLocalName());
        StringBuilder text = new StringBuilder();
        while (reader.next() != XMLStreamConstants.END_ELEMENT) {
            if (reader.isStartElement()) {
                element.add(read(reader));
            } else if (reader.isCharacters()) {
                text.append(reader.getText());
            }
        }
        return element.children().isEmpty() ? element.withText(text.toString()) : element;
    }
}
