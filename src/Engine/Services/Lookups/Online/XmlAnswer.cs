using System.Text;
using System.Xml;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Online;

/// <summary>
/// The texts in a callbook's answer by element name. QRZ asks that their order and unknown elements be ignored.
/// </summary>
internal sealed class XmlAnswer
{
    private const int LongestText = 120;

    private readonly Dictionary<string, string> texts = new(StringComparer.OrdinalIgnoreCase);

    /// <exception cref="RefusalException">It is not XML with this root.</exception>
    public XmlAnswer(byte[] bytes, string root)
    {
        try
        {
            // As text, since answers have been seen to declare one encoding and use another.
            var text = UserText.Decode(bytes.AsSpan(bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0)).Trim();
            using var reader = XmlReader.Create(
                new StringReader(text),
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false });
            reader.MoveToContent();
            var element = reader.LocalName.Equals(root, StringComparison.OrdinalIgnoreCase) ? root : throw new XmlException();
            while (reader.Read())
            {
                element = reader.NodeType == XmlNodeType.Element ? reader.LocalName : element;
                if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA
                    && string.Join(' ', UserText.Words(UserText.Excerpt(reader.Value.Trim(), LongestText))) is [_, ..] value)
                {
                    texts.TryAdd(element, value);
                }
            }
        }
        catch (XmlException)
        {
            throw new RefusalException("its answer is not the XML that was expected");
        }
    }

    /// <summary>Safe for a terminal. Null if the element is absent or empty.</summary>
    public string? this[string name] => texts.GetValueOrDefault(name);

    public string? Joined(string separator, params string[] names) =>
        string.Join(separator, names.Select(name => this[name]).OfType<string>()) is [_, ..] joined ? joined : null;

    /// <summary>The labels of those elements that say yes.</summary>
    public string? Ticked(params (string Name, string Label)[] boxes) =>
        string.Join(", ", boxes.Where(box => this[box.Name] is "1" or "Y" or "y").Select(box => box.Label)) is [_, ..] list
            ? list
            : null;
}
