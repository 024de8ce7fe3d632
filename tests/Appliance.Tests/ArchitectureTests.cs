using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace DxNode.Appliance.Tests;

[TestClass]
public sealed partial class ArchitectureTests
{
    private static readonly string Source = Path.Combine(Repository.Root, "src");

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

    /// <summary>The build refuses a using line that is not needed, so those lines are the dependencies.</summary>
    [TestMethod]
    public void NoFoldersSideBySideDependOnEachOtherInACircle()
    {
        var uses = Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Using().Matches(File.ReadAllText(file)).SelectMany(line => WhereTheyPart(
                Path.GetRelativePath(Source, Path.GetDirectoryName(file)!).Split('/'), line.Groups[1].Value.Split('.'))))
            .ToHashSet();
        Assert.Contains(("Engine/Spots", "Engine/Filters"), uses);

        // Whatever uses nothing that is left, or is used by nothing, is in no circle.
        while (uses.RemoveWhere(use => !uses.Any(next => next.From == use.To) || !uses.Any(before => before.To == use.From)) > 0)
        {
        }

        Assert.AreEqual("", string.Join(", ", uses));
    }

    private static IEnumerable<(string From, string To)> WhereTheyPart(string[] from, string[] to) =>
        from.AsSpan().CommonPrefixLength(to) is var shared && shared < Math.Min(from.Length, to.Length)
            ? [(string.Join('/', from[..(shared + 1)]), string.Join('/', to[..(shared + 1)]))]
            : [];

    [GeneratedRegex(@"^using DxNode\.([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();
}
