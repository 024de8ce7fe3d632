using DxNode.Engine.Commands;
using DxNode.Engine.Languages;
using DxNode.Engine.Logging;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>
/// The sysop's notices at login: <c>motd</c>, <c>motd_nor</c> in its place for the unregistered, and <c>motd_new</c>.
/// </summary>
internal sealed class MessageOfTheDay(
    NodeSettings settings, Wording wording, SavedFiles saved, Log log, Func<UserSession, bool> isUnregistered)
{
    private const int MostBytes = 16 * 1024;

    private static readonly string[] Names = ["motd", "motd_nor", "motd_new"];

    private readonly Dictionary<string, WatchedFile<string>> files = [];

    public static IEnumerable<string> FileNames =>
        from name in Names
        from ending in Catalogue.Languages.Select(language => "." + language).Prepend("")
        select name + ending;

    public static string Parse(TextFile file) => Columns.Width(file.Text) <= MostBytes
        ? CharacterSet.ResolveLetterNames(string.Join('\n', file.Text.TrimEnd().Split('\n').Select(UserText.Printable)))
        : throw new RefusalException($"{file.Name} is over the limit of {MostBytes} bytes");

    public IEnumerable<Command> Declare() =>
    [
        new("show/motd", "Shows the message of the day again.", request =>
            request.Reply(
                For(request.Session(), withWelcome: false).DefaultIfEmpty(request.Sender.Word("There is none on record")))),
        new("set/motd", "Takes a new message of the day, line by line.", Set)
        {
            Privilege = 9,
            Help = "End it with /ex or /exit; with no lines it is removed. See help macros.",
        },
    ];

    public Task<IReadOnlyList<string>> GreetAsync(UserSession session) => Task.FromResult(For(session, session.IsNew));

    private IReadOnlyList<string> For(UserSession session, bool withWelcome)
    {
        string? Text(string name) => Current($"{name}.{wording.LanguageOf(session)}") ?? Current(name);

        string?[] texts =
            [(isUnregistered(session) ? Text("motd_nor") : null) ?? Text("motd"), withWelcome ? Text("motd_new") : null];
        return [.. texts.Where(text => text?.Length > 0).SelectMany(text => wording.Expand(session, text!).Split('\n'))];
    }

    private string? Current(string name) =>
        (files.GetValueOrDefault(name) ?? (files[name] = new(settings.DataFile(name), Parse, log.Warning))).Current;

    private void Set(Request request)
    {
        TextEntry.Begin(request.Session(), MostBytes, async lines =>
        {
            await saved.ReplaceAsync(settings.DataFile("motd"), lines);
            return [lines.Count > 0 ? "The message of the day is saved" : "The message of the day is removed"];
        });
        request.Reply("Enter the message of the day; /ex saves it, /abort drops it");
    }
}
