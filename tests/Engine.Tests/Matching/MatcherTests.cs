using System.IO.Enumeration;
using System.Text.RegularExpressions;
using DxNode.Engine.Filters;
using DxNode.Engine.Matching;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Matching;

/// <summary>Stored filters were matched by the library's engines, so those are the judges.</summary>
[TestClass]
public sealed class MatcherTests
{
    private static readonly string[] Parts =
    [
        .. UserText.Words("""
            a a b B é É 1 - _ . . ^ $ | | ( ( ) ) ) (?: (?<n> (?i) (?-i) (?-i: (?x) (?#c) * + ? *? +? ?? {2} {1,3} {0,2}
            {2,} {0} {,2}
            {3,1} { } ] [ [ab] [^a] [a-é] []a] [^]] [a\]] [a-z-[b]] [\d-] [[:b:]] [b-a] \d \D \w \W \s \S \b \B \A \z \Z \. \( \-
            \x61 \u00e9 \141 \cA \p{Lu} \P{L} \p{IsBasicLatin} \q \ #
            """),
        " ",
    ];

    private readonly Random random = new(18);

    [TestMethod]
    public void APatternIsTakenAndMatchesJustAsWithTheLibrary()
    {
        var (taken, matched) = (0, 0);
        for (var round = 0; round < 6000; round++)
        {
            var written = string.Concat(random.GetItems(Parts, random.Next(1, 8)));
            var (theirs, ours) = (Try(() => new Regex(written, RegexOptions.IgnoreCase)), Try(() => new Pattern(written)));
            Assert.AreEqual(theirs is null, ours is null, written);
            foreach (var text in ours is null ? [] : Texts("aAbBéÉ1-_ .(]{", 12))
            {
                var before = Work.Added;
                Assert.AreEqual(theirs!.IsMatch(text), ours!.IsMatch(text), $"'{written}' on '{text}'");
                Assert.IsLessThanOrEqualTo(ours.CostFor(text.Length), Work.Added - before, written);
                matched += theirs.IsMatch(text) ? 1 : 0;
            }

            taken += ours is null ? 0 : 1;
        }

        Assert.IsInRange(1500, 5000, taken);
        Assert.IsGreaterThan(2000, matched);
    }

    [TestMethod]
    [DataRow(@".{499}")]
    [DataRow(@"(a?){499}")]
    [DataRow(@"^(\bup|dn\b) ?\d{1,40}$")]
    [DataRow(@"((.?){9}[a-m](.?){9}[^e]){4}~")]
    [DataRow(@"[а-я]+|[à-ÿ]-[\u0430-\u044f]")]
    public void WhatTheLastReleaseTookIsStillTakenAndHoldsNoMemoryForItsTexts(string written)
    {
        var (pattern, text) = (new Pattern(written), string.Concat(Texts("abcdefghnopq ", 40)));
        Assert.IsNotNull(Patterns.Build(written));
        pattern.IsMatch(text);

        var before = GC.GetAllocatedBytesForCurrentThread();
        pattern.IsMatch(text);
        Assert.AreEqual(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [TestMethod]
    [DataRow(@"((a{999}){999}){999}")]
    [DataRow(@"(((((((\b){9}){9}){9}){9}){9}){9}){9}")]
    [DataRow(@"a{99999999999}")]
    [DataRow(@"(a)\1")]
    [DataRow(@"(?<!a)b")]
    [DataRow(@"[ -\uffff][!-\uffff][#-\uffff][%-\uffff][&-\uffff]")]
    public void WhatHasNoBoundIsRefused(string written) =>
        Assert.Contains("too large", Assert.ThrowsExactly<RefusalException>(() => new Pattern(written)).Message);

    [TestMethod]
    public void AWildcardAndAListOfPrefixesMatchJustAsWithTheLibrary()
    {
        var matched = 0;
        for (var round = 0; round < 4000; round++)
        {
            var inner = new string(random.GetItems<char>(@"aAbé**??\", random.Next(1, 7)));
            var written = inner.Contains('\\') ? $"*{inner}**" : inner;
            var (wildcard, starts) = (new Wildcard(written), Texts("ab", 5).Where(start => start.Length > 0).ToList());
            foreach (var text in Texts(@"aabBÉ*?\", 10))
            {
                var (before, expected) = (Work.Added, FileSystemName.MatchesSimpleExpression(written, text));
                Assert.AreEqual(expected, wildcard.IsMatch(text), $"'{written}' on '{text}'");
                Assert.IsLessThanOrEqualTo(wildcard.CostFor(text.Length), Work.Added - before, written);
                Assert.AreEqual(
                    starts.Exists(start => text.StartsWith(start, StringComparison.Ordinal)), new Prefixes(starts).IsMatch(text));
                matched += expected ? 1 : 0;
            }
        }

        Assert.IsGreaterThan(2000, matched);
    }

    private static T? Try<T>(Func<T> build) where T : class
    {
        try
        {
            return build();
        }
        catch (Exception fault) when (fault is RefusalException or RegexParseException)
        {
            return null;
        }
    }

    private List<string> Texts(string letters, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new string(random.GetItems<char>(letters, random.Next(7))))];
}
