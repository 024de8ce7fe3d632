using System.Text;
using System.Text.RegularExpressions;

namespace DxNode.Engine.Tests.Languages;

/// <summary>The string literals of the product's source, each as the key that the compiler would make of it.</summary>
internal sealed partial class SourcePhrases
{
    private readonly string source;
    private readonly string file;
    private int at;

    private SourcePhrases(string path) => (source, file) = (File.ReadAllText(path), Path.GetFileName(path));

    public static IReadOnlyList<Literal> All { get; } =
    [
        .. Directory.EnumerateFiles(Path.Combine(Repository.Root, "src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(path => new SourcePhrases(path).Read()),
    ];

    private List<Literal> Found { get; } = [];

    private List<Literal> Read()
    {
        ReadCode(isSaid: false);
        return at >= source.Length ? Found : throw new InvalidDataException($"{file} has a bracket too many at {at}");
    }

    /// <summary>Reads past the bracket that closes the present one.</summary>
    private void ReadCode(bool isSaid)
    {
        while (NextToken().Match(source, at) is { Success: true } token)
        {
            at = token.Index + token.Length;
            switch (token.Value)
            {
                case ")" or "}":
                    return;
                case [.., '(' or '{']:
                    ReadCode(token.Value is "Say(" or "Word(");
                    break;
                case var _ when token.Groups["raw"] is { Success: true } raw:
                    Found.AddRange(raw.Value.Split('\n').Select(line => new Literal(file, line.Trim(), IsSaid: false)));
                    break;
                case "\"" or "$\"":
                    var key = ReadString(hasPlaces: token.Value[0] == '$');
                    Found.Add(new Literal(file, key, isSaid));
                    break;
            }
        }

        at = source.Length;
    }

    private string ReadString(bool hasPlaces)
    {
        var (key, places) = (new StringBuilder(), 0);
        while (source[at++] is not '"' and var letter)
        {
            if (letter == '\\' || (hasPlaces && letter is '{' or '}' && source[at] == letter))
            {
                key.Append(source[at++]);
            }
            else if (hasPlaces && letter == '{')
            {
                ReadCode(isSaid: false);
                key.Append($"{{{++places}}}");
            }
            else
            {
                key.Append(letter);
            }
        }

        return key.ToString();
    }

    // Comments, letters and verbatim strings are matched only to be stepped over.
    [GeneratedRegex(
        """"//.*|'(\\.[^']*|[^'\\])'|\$*"{3}(?<raw>(?s:.*?))"{3}|(@\$?|\$@)"([^"]|"")*"|\$?"|(?<=\.)(Say|Word)\(|[(){}]"""")]
    private static partial Regex NextToken();

    /// <param name="IsSaid">It stands directly in a call of Say or Word.</param>
    internal sealed record Literal(string File, string Key, bool IsSaid);
}
