using System.Text.RegularExpressions;
using DxNode.Engine.Languages;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Languages;

[TestClass]
public sealed partial class CatalogueTests : NodeTest
{
    private static readonly string[] Translated = [.. Catalogue.Languages.Where(language => language != Catalogue.English)];

    private static readonly string[] OnlyForSysops =
    [
        "{1}'s QRA Locator is now '{2}'",
        "Satellites read: {1}; new or changed: {2}",
        "Stale, being dated more than {1} days from now: {2}",
    ];

    /// <summary>What logging programs answer, or take for a spot, wherever they see it.</summary>
    private static readonly string[] Triggers = ["login", "password", "hello", "call:", "callsign:", "help", "dx de", "sorry"];

    private static IEnumerable<(string Language, string Key, string Wording)> Wordings(Catalogue catalogue) =>
        from key in Catalogue.Keys
        from language in Translated
        select (language, key, catalogue.Find(language, key) ?? throw new AssertFailedException($"No {language} for: {key}"));

    [TestMethod]
    public void EveryKeyOccursOnceWithEveryLanguageAndTheSamePlaces()
    {
        static string Places(string text) => string.Concat(Place().Matches(text).Select(place => place.Value).Order());

        // The sysop's file may spell a key in any case.
        var written = Directory.GetFiles(Path.Combine(Repository.Root, "src", "Engine", "Foundation", "Languages"), "*.messages")
            .SelectMany(File.ReadLines).Where(line => line.StartsWith('>')).Select(line => line[1..].Trim()).ToList();
        AssertNone(written.GroupBy(key => key.ToUpperInvariant()).Where(same => same.Count() > 1).Select(same => same.First()));
        CollectionAssert.AreEquivalent(written, Catalogue.Keys.ToList());
        AssertNone(Wordings(new()).Where(entry => Places(entry.Wording) != Places(entry.Key)));
    }

    [TestMethod]
    public void NoWordingHoldsAMacroOrSetsOffALoggingProgram() => AssertNone(Wordings(new()).Where(entry =>
        entry.Wording.Contains('\\') || entry.Wording.EndsWith('>') || Triggers.Any(word =>
            entry.Wording.Contains(word, StringComparison.OrdinalIgnoreCase)
            && !entry.Key.Contains(word, StringComparison.OrdinalIgnoreCase))));

    [TestMethod]
    public void EveryKeyIsStillInTheSource() =>
        AssertNone(Catalogue.Keys.Concat(OnlyForSysops).Except(SourcePhrases.All.Select(literal => literal.Key)));

    [TestMethod]
    public void WhateverTheSourceSaysIsInTheCatalogue()
    {
        var known = Catalogue.Keys.Concat(OnlyForSysops).ToHashSet();
        var said = SourcePhrases.All.Where(literal => literal.IsSaid).ToList();
        Assert.IsGreaterThan(80, said.Count);
        AssertNone(said.Where(literal => !known.Contains(literal.Key)));
    }

    [TestMethod]
    [DataRow("de", "Sprache ist jetzt Deutsch", "Dein Name ist jetzt 'Jo'", "Spot nicht gesendet: 'x' ist kein Rufzeichen")]
    [DataRow("es", "El idioma es ahora español", "Tu nombre es ahora 'Jo'", "Spot no enviado: 'x' no es un indicativo")]
    [DataRow("cz", "Jazyk je nyní čeština", "Vaše jméno je nyní 'Jo'", "Spot neodeslán: 'x' není značka")]
    [DataRow("fr", "La langue est maintenant le français", "Votre nom est maintenant 'Jo'",
        "Spot non envoyé : 'x' n'est pas un indicatif")]
    [DataRow("pt", "O idioma é agora português", "O seu nome é agora 'Jo'", "Spot não enviado: 'x' não é um indicativo")]
    [DataRow("it", "La lingua ora è l'italiano", "Il tuo nome ora è 'Jo'", "Spot non inviato: 'x' non è un nominativo")]
    [DataRow("nl", "De taal is nu Nederlands", "Je naam is nu 'Jo'", "Spot niet verzonden: 'x' is geen roepnaam")]
    public void AnswersAreTranslatedAndWhatProgramsReadIsNot(string language, string chosen, string named, string refused)
    {
        Assert.AreEqual(chosen, User.Run($"set/language {language}"));
        Assert.AreEqual(named, User.Run("set/name Jo"));
        Assert.AreEqual(refused, User.Run("dx 14025 x"));

        using var world = new World();
        var english = world.AddNode();
        english.LogIn("G4AAA").Run("set/name Jo\r\nbye");
        User.Run("bye");
        var expected = WhatProgramsRead(english);
        foreach (var start in new[] { "Hello Jo", "G4AAA de GB7DUT", "DX de W6XYZ", "14025.0", "To LOCAL de", "G4AAA de G4BBB" })
        {
            Assert.Contains(line => line.TrimStart().StartsWith(start, StringComparison.Ordinal), expected, start);
        }

        CollectionAssert.AreEqual(expected, WhatProgramsRead(Node));
    }

    [TestMethod]
    [DataRow("h", "\n  sh/u               wer ist da\n")]
    [DataRow("shw/dx", "Unbekannter Befehl\nMeinst du show/dx?")]
    [DataRow("set/qra", "Syntax: set/qra <locator>\n")]
    [DataRow("unset/cw", "CW-Spots ausgeschaltet für G4AAA")]
    [DataRow("set/beep", "Signalton ist an")]
    [DataRow("acc/spots 20m", "Filter unverändert. '20m' ist kein Schlüsselwort für Spots. Meinst du on 20m?\n")]
    [DataRow("acc/spots on 20", "20 kHz liegt in keinem Band. Meinst du 20m?")]
    [DataRow("acc/spots on 20m/zz", "20m hat kein Teilband 'zz', nur ")]
    [DataRow("acc/spots call_state NH", "\nHinweis: dieser Node hat keine US-Rufzeichenliste")]
    [DataRow("sh/route G4ZZZ", "G4ZZZ ist im Cluster nicht sichtbar")]
    [DataRow("sh/usdb K1ABC", "K1ABC steht nicht in der US-Rufzeichenliste")]
    [DataRow("send G4BBB\r\nNetz\r\nUm acht\r\n/ex", "Text eingeben; /EX sendet, /ABORT bricht ab\nNachricht 1 an G4BBB")]
    public void ThePartsOfAnAnswerAreTranslatedToo(string command, string answer)
    {
        User.Run("set/language de");
        Assert.Contains(answer, User.Run(command));
    }

    [TestMethod]
    public void EachReaderGetsANoticeInTheirOwnLanguage()
    {
        var english = Node.LogIn("G4BBB");
        english.Run("set/logininfo");
        User.Run(@"set/language nl\nset/logininfo");
        english.Read();
        Node.LogIn("G4CCC");
        Assert.AreEqual("G4CCC is om 0316Z aangemeld", User.Text());
        Assert.AreEqual("G4CCC has logged in at 0316Z", english.Text());
    }

    [TestMethod]
    public void TheSysopsFileRewordsAnyLanguage()
    {
        LoadMessages("""
            > {1} is now '{2}'
            en: {2}, says \call: {1}
            de: {1} hei&szlig;t nun {2}
            """);
        Assert.AreEqual("Jo, says G4AAA: Your name", User.Run("set/name Jo"));
        Assert.EndsWith("\nDein Name heißt nun Jo", User.Run(@"set/language de\nset/name Jo"));
        Assert.EndsWith("\nJe naam is nu 'Jo'", User.Run(@"set/language nl\nset/name Jo"));
    }

    [TestMethod]
    [DataRow(@"{1} {2} {0} }{ \call \\")]
    [DataRow("Your name")]
    public void AUsersTextStaysText(string text)
    {
        LoadMessages("> {1} is now '{2}'\nen: \\call: {1} = {2}");
        Assert.AreEqual($"G4AAA: Your QTH = {text}", User.Run($"set/qth {text}"));
        User.Run("set/language de");
        Assert.AreEqual($"Dein QTH ist jetzt '{text}'", User.Run($"set/qth {text}"));
    }

    [TestMethod]
    [DataRow("> Unknown comand\nen: Eh?", 3, "the node has no such message", "The nearest is: Unknown command")]
    [DataRow("> Not Allowed\nen: No, {1}", 4, "the message has no {1}", "")]
    [DataRow("> Not Allowed\nsv: Nej", 4, "The languages are en, de", "")]
    [DataRow("> Not Allowed\nNo", 4, "write \"> the English message\"", "")]
    [DataRow("# > Not Allowed\nen: No", 4, "the message on line 1 has a wording in en", "is a > line missing?")]
    public void AFaultyFileNamesItsLineAndChangesNothing(string faulty, int line, string problem, string advice)
    {
        LoadMessages("> Unknown command\nen: Pardon?");
        var refusal = LoadMessages($"> Unknown command\nen: What?\n{faulty}");
        Assert.Contains($"{Path.Combine(Node.Files.Path, "messages")}:{line}: {problem}", refusal);
        Assert.EndsWith(advice, refusal);
        Assert.AreEqual("Pardon?", User.Run("zzzzzz"));
    }

    [TestMethod]
    public void WhatShowMessagesPrintsCanBeLoaded() => Assert.AreEqual(
        $"Messages: {Catalogue.Keys.Count()} wordings of your own", LoadMessages(Node.Sysop.Run("show/messages fr")));

    private static void AssertNone<T>(IEnumerable<T> faults) => Assert.AreEqual("", string.Join('\n', faults));

    // Latin-1 keeps one letter for each byte.
    private static List<string> WhatProgramsRead(TestNode node)
    {
        var (other, user) = (node.LogIn("G4BBB"), node.Telnet());
        user.Send("G4AAA\r\n");
        node.Spot(14025, "K1ABC", comment: "up 2");
        user.Send("sh/dx\r\n");
        other.Run("announce Net at eight\r\ntalk G4AAA Good morning");
        return user.ReadBytes().ConvertAll(System.Text.Encoding.Latin1.GetString);
    }

    [GeneratedRegex(@"\{[0-9]+\}")]
    private static partial Regex Place();

    private string LoadMessages(string text)
    {
        Node.Files.Write(Catalogue.FileName, text);
        return Node.Sysop.Run("load/messages");
    }
}
