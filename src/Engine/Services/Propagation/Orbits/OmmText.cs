using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml;
using DxNode.Engine.Text;
using Field = (int Line, string Keyword, string Value);

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>The four forms in which CelesTrak and Space-Track serve OMM: CSV, JSON, XML and KVN.</summary>
internal static partial class OmmText
{
    // Stands where a JSON object or an XML message opens.
    private const string Opening = "{";

    /// <returns>Nothing if the text is not OMM.</returns>
    /// <exception cref="RefusalException">The JSON or XML is broken.</exception>
    public static List<OmmRecord> Read(TextFile file)
    {
        if (!Telltale().IsMatch(file.Text))
        {
            return [];
        }

        try
        {
            return file.Text.TrimStart()[0] switch
            {
                '[' or '{' => Gather(FromJson(file)),
                '<' => Gather(FromXml(file)),
                _ => FromCsv(file) is [_, ..] rows ? rows : Gather(FromKvn(file)),
            };
        }
        catch (Exception fault) when (fault is JsonException or XmlException or InvalidOperationException)
        {
            var line = (fault as XmlException)?.LineNumber ?? (int)((fault as JsonException)?.LineNumber ?? 0) + 1;
            throw file.Fault(line, $"this is not sound {(fault is XmlException ? "XML" : "JSON")}; is the file cut short?");
        }
    }

    // A keyword that comes again starts the next satellite.
    private static List<OmmRecord> Gather(IEnumerable<Field> fields)
    {
        var records = new List<OmmRecord>();
        foreach (var (line, keyword, value) in fields.Where(field => field.Keyword is not ("COMMENT" or "USER_DEFINED")))
        {
            if (records.Count == 0 || !records[^1].Fields.TryAdd(keyword, value.Trim()))
            {
                records.Add(new OmmRecord(line, new() { [keyword] = value.Trim() }));
            }
        }

        return records.FindAll(record => record.Fields.Count > 2);
    }

    private static List<OmmRecord> FromCsv(TextFile file)
    {
        var (records, heading, separator) = (new List<OmmRecord>(), (List<string>?)null, ',');
        foreach (var (number, line) in file.Lines())
        {
            if (Telltale().IsMatch(line) && line.AsSpan().IndexOfAny(",;\t|") is >= 0 and var at)
            {
                separator = line[at];
                heading = Cells(line.ToUpperInvariant(), separator).ConvertAll(cell => cell.Replace(' ', '_'));
            }
            else if (heading is not null && line.Trim(separator, '"', ' ').Contains(separator))
            {
                var cells = Cells(line, separator);
                records.Add(new OmmRecord(number, heading.Zip(cells).DistinctBy(pair => pair.First).ToDictionary()));
            }
        }

        return records;
    }

    private static List<string> Cells(string line, char separator)
    {
        var (cells, start, isQuoted) = (new List<string>(), 0, false);
        for (var at = 0; at <= line.Length; at++)
        {
            isQuoted ^= at < line.Length && line[at] == '"';
            if (at == line.Length || (line[at] == separator && !isQuoted))
            {
                var cell = line[start..at].Trim();
                cells.Add(cell is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"").Trim() : cell);
                start = at + 1;
            }
        }

        return cells;
    }

    private static IEnumerable<Field> FromKvn(TextFile file) =>
        from line in file.Lines()
        let pair = KvnLine().Match(line.Text)
        where pair.Success
        select (line.Number, pair.Groups[1].Value.ToUpperInvariant(), pair.Groups[2].Value);

    private static List<Field> FromJson(TextFile file)
    {
        var bytes = Encoding.UTF8.GetBytes(file.Text);
        var reader = new Utf8JsonReader(bytes, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        var (fields, keyword, line, counted) = (new List<Field>(), "", 1, 0);
        while (reader.Read())
        {
            line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
            if (reader.TokenType == JsonTokenType.StartObject)
            {
                fields.Add((line, Opening, ""));
            }
            else if (reader.TokenType == JsonTokenType.PropertyName)
            {
                keyword = reader.GetString()!.ToUpperInvariant();
            }
            else if (reader.TokenType is JsonTokenType.String or JsonTokenType.Number or JsonTokenType.Null)
            {
                var isNumber = reader.TokenType == JsonTokenType.Number;
                fields.Add((line, keyword, isNumber ? Encoding.UTF8.GetString(reader.ValueSpan) : reader.GetString() ?? ""));
            }
        }

        return fields;
    }

    private static IEnumerable<Field> FromXml(TextFile file)
    {
        using var reader = XmlReader.Create(new StringReader(file.Text.TrimStart()));
        for (var keyword = ""; reader.Read();)
        {
            keyword = reader.NodeType == XmlNodeType.Element ? reader.LocalName.ToUpperInvariant() : keyword;
            var isOpening = reader.NodeType == XmlNodeType.Element && keyword == "OMM";
            if (isOpening || reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                yield return (((IXmlLineInfo)reader).LineNumber, isOpening ? Opening : keyword, reader.Value);
            }
        }
    }

    [GeneratedRegex("MEAN_MOTION|[,;\t|]\"?MEAN MOTION\"?[,;\t|]", RegexOptions.IgnoreCase)]
    private static partial Regex Telltale();

    [GeneratedRegex(@"^([A-Za-z_]{1,40})\s*=(.*)")]
    private static partial Regex KvnLine();
}
