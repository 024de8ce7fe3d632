using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace DxNode.Appliance.Tests;

[TestClass]
public sealed partial class ArchitectureTests
{
    private static readonly string Source = Path.Combine(Repository.Root, "src");

    // Lowest first.
    private static readonly string[] Layers = ["Foundation", "Model", "Sessions", "Services", "Network", "Mailbox", "Operations"];

    private static readonly SourceFile[] Files =
        [.. Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories).Select(path => new SourceFile(path))];

    [TestMethod]
    [DataRow("Kiss", "")]
    [DataRow("Ax25", "")]
    [DataRow("Engine", "")]
    [DataRow("Appliance", "Ax25 Engine Kiss")]
    public void OnlyTheDaemonRefersToOtherProjects(string project, string expected)
    {
        var references = XDocument.Load(Path.Combine(Source, project, $"{project}.csproj")).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
        Assert.AreEqual(expected, string.Join(' ', references.Order()));
    }

    [TestMethod]
    public void NoFoldersSideBySideDependOnEachOtherInACircle()
    {
        var uses = FolderUses();
        Assert.Contains(("Engine/Services", "Engine/Model"), uses);

        // Whatever uses nothing that is left, or is used by nothing, is in no circle.
        while (uses.RemoveWhere(use => !uses.Any(next => next.From == use.To) || !uses.Any(before => before.To == use.From)) > 0)
        {
        }

        Assert.AreEqual("", string.Join(", ", uses));
    }

    [TestMethod]
    public void NoLayerOfTheEngineUsesAHigherOne()
    {
        static int Rank(string folder) => Array.FindIndex(Layers, layer => folder == $"Engine/{layer}");
        var folders = Directory.GetDirectories(Path.Combine(Source, "Engine")).Select(Path.GetFileName);
        Assert.AreEqual(string.Join(' ', Layers.Order()), string.Join(' ', folders.Order()));
        Assert.AreEqual("", string.Join(", ", FolderUses().Where(use => Rank(use.From) < Rank(use.To))));
    }

    [TestMethod]
    public void AnEngineNamespaceNamesTheSubjectOfItsFolderUnlessItWasReleased()
    {
        var released = File.ReadLines(Path.Combine(Source, "Engine", "PublicAPI.Shipped.txt")).ToHashSet();
        var strays = Files.Where(file => file.Folder is ["Engine", _, ..]).Where(file =>
        {
            var subject = file.Folder[(file.Folder[1] == "Network" ? 1 : 2)..];
            var isKept = file.Types.Any(type => released.Contains($"{file.Namespace}.{type}")
                || released.Contains($"{file.Namespace}.{type}<T>"));
            var full = $"DxNode.Engine.{string.Join('.', subject)}.";
            return !isKept && !full.StartsWith($"{file.Namespace}.", StringComparison.Ordinal);
        });
        Assert.AreEqual("", string.Join(", ", strays.SelectMany(file => file.Types)));
    }

    /// <summary>A file uses another if it imports that one's namespace and names one of its types.</summary>
    private static HashSet<(string From, string To)> FolderUses() =>
    [
        .. from user in Files
           from used in Files
           where user.Imports.Contains(used.Namespace) && used.Types.Any(user.Words.Contains)
           let shared = user.Folder.AsSpan().CommonPrefixLength(used.Folder)
           where shared < Math.Min(user.Folder.Length, used.Folder.Length)
           select (string.Join('/', user.Folder[..(shared + 1)]), string.Join('/', used.Folder[..(shared + 1)])),
    ];

    [GeneratedRegex(@"^(?<keyword>using|namespace) (?<name>DxNode[\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(@"^(?:public|internal) [a-z ]*(?:class|record|struct|interface|enum) ([A-Z]\w+)", RegexOptions.Multiline)]
    private static partial Regex TypeLine();

    private sealed class SourceFile
    {
        public SourceFile(string path)
        {
            var text = File.ReadAllText(path);
            var lines = NamespaceLine().Matches(text)
                .ToLookup(line => line.Groups["keyword"].Value, line => line.Groups["name"].Value);
            Folder = Path.GetRelativePath(Source, Path.GetDirectoryName(path)!).Split('/');
            (Namespace, Imports) = (lines["namespace"].FirstOrDefault(""), [.. lines["using"]]);
            Types = [.. TypeLine().Matches(text).Select(line => line.Groups[1].Value)];
            Words = [.. Regex.Matches(Regex.Replace(text, "//.*", ""), @"(?<![\w.])[A-Z]\w+").Select(word => word.Value)];
        }

        public string[] Folder { get; }

        public string Namespace { get; }

        public HashSet<string> Imports { get; }

        public string[] Types { get; }

        public HashSet<string> Words { get; }
    }
}
