using DxNode.Engine.Commands;
using DxNode.Engine.Languages;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

internal sealed class LanguageCommands(NodeSettings settings, UserStore users, Wording wording, IWorker background)
{
    public IEnumerable<Command> Declare() =>
    [
        new($"set/language <{string.Join(" | ", Catalogue.Languages)}>", "Picks the language of the node's messages.", SetAsync)
        {
            Help = """
                All but English are machine-translated. Help, tables and the lines that
                programs read stay as they are.
                """,
        },
        new("set/charset <utf8 | latin | ibm | din | ascii>", "Picks how accented letters are sent to you.", SetCharacterSetAsync)
        {
            Help = """
                latin is ISO 8859-1, ibm is code page 437, and din has the German letters in
                the place of {|}[\]~. What a set lacks is spelt in ASCII.
                """,
        },
        new("show/messages [<language>] [<word>]", "Prints the messages in the form that load/messages reads.", Show)
        {
            Privilege = 5,
        },
        new("load/messages", "Reads your own wordings of the messages again.", LoadAsync)
        {
            Privilege = 9,
            Help = "They are in the file \"messages\". A faulty file changes nothing.",
        },
    ];

    private async Task SetAsync(Request request)
    {
        var language = Catalogue.Language(request.RequiredText());
        await request.Session().UpdateAsync(users, user => user with { Language = language });
        request.Say("Language is now English");
    }

    private async Task SetCharacterSetAsync(Request request)
    {
        var set = CharacterSet.Named(request.RequiredText()) ?? throw request.Misuse();
        await request.Session().UpdateAsync(users, user => user with { CharacterSet = set });
        request.Say($"Your character set is now {set}. This should look right: {"äöüß é ñ"}");
    }

    private void Show(Request request)
    {
        var (first, rest) = UserText.FirstWord(request.Text);
        var (language, word) = first.Length == 2 ? (Catalogue.Language(first), rest) : (Catalogue.English, request.Text);
        request.Reply(Catalogue.Keys.Where(key => key.Contains(word, StringComparison.OrdinalIgnoreCase))
            .SelectMany(key => new[] { $"> {key}", $"{language}: {wording.Catalogue.Find(language, key) ?? key}" })
            .DefaultIfEmpty("No message holds that"));
    }

    private async Task LoadAsync(Request request)
    {
        wording.Catalogue = await background.RunAsync(() => Catalogue.Load(settings.DataDirectory));
        request.Reply(wording.Catalogue.Summary);
    }
}
