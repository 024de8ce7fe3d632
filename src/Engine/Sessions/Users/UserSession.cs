using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Languages;
using DxNode.Engine.Needs;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>A state in which what a user types is not a command.</summary>
public interface IInputMode
{
    /// <summary>Empty for none.</summary>
    string Prompt { get; }

    /// <summary>Whether a line comes with the spaces that it starts with.</summary>
    bool KeepsIndent => false;

    /// <summary>Whether a line must not be echoed.</summary>
    bool IsSecret => false;

    /// <returns>The reply.</returns>
    Task<IReadOnlyList<string>> HandleAsync(string line);
}

/// <summary>A logged-in user at the command prompt.</summary>
public sealed class UserSession : IOperator, IDialogue, ISpotReader
{
    public const string DefaultPrompt = "%C de %M %D %T dxnode >";

    /// <summary>spiderweb and clusterix know that they are logged in only by this ending.</summary>
    internal const string CompatiblePrompt = "%C de %M %D %T dxspider >";

    /// <summary>Starts each line of a failed command on a batch connection, so that a script can tell.</summary>
    public const char FailureMark = '\u0015';

    /// <summary>The reason with which a connection closes at its user's wish.</summary>
    internal const string SaidBye = "said bye";

    private const string TersePrompt = "%M>";
    private const int LinesHeldWhileDiverted = 50;

    // Some programs and NAT routers give up on a silent connection, and so does LinBPQ after 15 minutes. DXSpider's period is
    // the same.
    private static readonly TimeSpan IdlePromptInterval = TimeSpan.FromMinutes(11);

    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly Dispatcher dispatcher;
    private readonly Wording wording;
    private readonly LoopTimer idle;
    private readonly Pager laterPages;
    private IInputMode? mode;
    private int scriptedCommands;

    internal UserSession(
        Connection connection, User user, NodeSettings settings, EventLoop loop, Dispatcher dispatcher, Wording wording,
        Func<UserSession, Spender> spenderFor)
    {
        (Connection, this.settings, this.loop, this.dispatcher, this.wording) = (connection, settings, loop, dispatcher, wording);
        User = user;
        Privilege = IsLocalSysop ? Privileges.Console : 0;
        Spender = spenderFor(this);
        connection.Outbox.ChargeTo(Spender);
        connection.Closed += _ => Spender.End();
        laterPages = new Pager(Spender, connection.Outbox);
        idle = loop.CreateTimer(() => Respond([]));
        connection.Closed += _ => idle.Stop();
        connection.Outbox.SkipNotice = count => SkipNotice.For(this, count);
    }

    /// <summary>The record, the worked countries, the width or the form of spots has changed.</summary>
    internal event Action? SettingsChanged;

    public Connection Connection { get; }

    public User User
    {
        get;
        internal set
        {
            field = value;
            Connection.Outbox.Recode = Letters == CharacterSet.Unicode ? null : Letters.Recode;
            SettingsChanged?.Invoke();
        }
    }

    public string Call => User.Call;

    public int Privilege { get; internal set; }

    public string Source => Connection.Peer.Label;

    /// <summary>
    /// At the console, or past the password on the sysop's port. Such a session neither displaces nor is displaced.
    /// </summary>
    public bool IsLocalSysop => Connection.Peer.IsSysop || Connection.Peer.IsSysopPort;

    public bool GavePassword { get; internal init; }

    /// <summary>This is the call's first visit.</summary>
    public bool IsNew { get; internal init; }

    /// <summary>The command that is running was not typed by this user, so it may not end the session or ask for more.</summary>
    public bool IsScripted { get => scriptedCommands > 0; internal init => scriptedCommands = value ? 1 : 0; }

    public bool IsHere { get; internal set; } = true;

    public int Width { get; set => Change(ref field, value); } = 80;

    /// <summary>Spots go out as CC11 lines, for the programs that VE7CC's format serves.</summary>
    public bool WantsCc11 { get; set => Change(ref field, value); }

    /// <summary>The call as lists and the prompt show it.</summary>
    public string ListedCall => IsHere ? Call : $"({Call})";

    /// <summary>False for a script's connection, which gets the replies to its commands and nothing else.</summary>
    public bool IsInteractive => Connection.Peer.Medium != Medium.Batch;

    /// <summary>Takes the user's lines in place of the command prompt, as talk mode does.</summary>
    public IInputMode? Mode
    {
        get => mode;
        set => mode = IsScripted ? throw new RefusalException("That command needs someone at the keyboard") : value;
    }

    public bool AwaitsSecret => Mode is { IsSecret: true };

    /// <summary>A browser shows every letter, whatever set the user has chosen for their other terminals.</summary>
    public CharacterSet Letters => Connection.Peer.IsProxied ? CharacterSet.Unicode : User.CharacterSet;

    public int LineLimit => settings.Limits.LineBytes;

    internal Spender Spender { get; }

    /// <summary>The command that is running is from a login script, which anyone who claimed the call may have written.</summary>
    internal bool IsInLoginScript { get; set; }

    internal WorkedCountries Worked { get; set => Change(ref field, value); } = WorkedCountries.None;

    Modes ISpotReader.HiddenModes => User.HiddenModes;

    int ISpotReader.RepeatMinutes => User.RepeatMinutes;

    WorkedCountries ISpotReader.Worked => Worked;

    bool IOperator.IsTerse => IsTerse;

    /// <summary>Whether lines are kept short, by the user's wish or else by their port's.</summary>
    internal bool IsTerse =>
        User.Wants(Preferences.Terse) || (Connection.Peer.EntryPort is { IsTerse: true } && !User.Wants(Preferences.Verbose));

    /// <summary>The user is connected onward. They get no spots, and other lines wait for their return.</summary>
    internal bool IsDiverted { get; private set => Change(ref field, value); }

    public string Word(Phrase phrase) => wording.Word(this, phrase);

    /// <summary>Expands the macros in one of the sysop's texts.</summary>
    public string Expand(string text) => wording.Expand(this, text);

    /// <summary>Changes this user's record, and has the change in force for the reply.</summary>
    internal async Task UpdateAsync(UserStore users, Func<User, User> change) => User = await users.UpdateAsync(Call, change);

    /// <summary>Sends a message from the catalogue that no command of this user asked for.</summary>
    public void Say(Phrase phrase, Lane lane = Lane.Bulletin) => Notify(Word(phrase), lane);

    /// <summary>Sends a line that no command of this user asked for.</summary>
    public void Notify(string line, Lane lane = Lane.Bulletin) => Notify(OutboxItem.Line(lane, line));

    internal void Notify(OutboxItem item)
    {
        if (IsInteractive)
        {
            Connection.Outbox.Add(IsDiverted ? item with { Lane = Lane.Bulletin } : item);
        }
    }

    /// <summary>Gives the connection to another dialogue until <see cref="Resume"/>.</summary>
    internal void Divert(IDialogue other)
    {
        IsDiverted = true;
        idle.Stop();
        Connection.Outbox.HoldBack(LinesHeldWhileDiverted);
        Connection.Dialogue = other;
    }

    internal void Resume()
    {
        IsDiverted = false;
        Respond([]);
        Connection.Outbox.Release();
        Connection.Dialogue = this;
    }

    /// <summary>Hangs up at the user's wish. A short reply still goes out, for a script that has typed ahead.</summary>
    internal void Leave(IEnumerable<string> lastWords)
    {
        if (Connection.IsFarBehind)
        {
            Connection.DropReplies();
        }

        Connection.Outbox.Add([.. lastWords.Select(line => OutboxItem.Line(Lane.Reply, line))]);
        Connection.Close(SaidBye);
    }

    /// <summary>Where the part of a typed line begins that must not be shown, if it has one.</summary>
    internal int? StartOfSecret(string line) =>
        AwaitsSecret ? 0 : Mode is null || line.StartsWith('/') ? dispatcher.StartOfSecret(line) : null;

    internal bool IsCommand(string line) => Mode is null && dispatcher.NameOf(line) is not null;

    bool IDialogue.Interrupts(byte[] line) => Mode is null && dispatcher.NameOf(Letters.Decode(line)) is var name
        && (name == "abort" || (name is "bye" or "//q" && Connection.IsFarBehind));

    public Task HandleLineAsync(byte[] line) => Spender.RunAsync(() => AnswerAsync(line));

    private async Task AnswerAsync(byte[] line)
    {
        // A password is read as at the login, which does not know the character set yet.
        var text = UserText.Clean(AwaitsSecret ? UserText.Decode(line) : Letters.Decode(line)).TrimEnd();
        text = Mode is { KeepsIndent: true } ? text : text.TrimStart();
        if (IsInteractive && User.Wants(Preferences.Echo) && Mode is not { IsSecret: true })
        {
            Connection.Send(text[..(StartOfSecret(text) ?? text.Length)]);
        }

        if (laterPages.Count > 0 && text.Length == 0)
        {
            Respond([]);
            return;
        }

        // Any other command also ends the paging, so that a program which knows nothing of pages loses no command.
        var aborts = laterPages.Count > 0 && text.Equals("a", StringComparison.OrdinalIgnoreCase);
        laterPages.Clear();
        Respond(aborts ? [] : await (Mode?.HandleAsync(text) ?? RunAsync(text)));
    }

    /// <summary>Runs the commands on one line and returns their replies.</summary>
    public async Task<IReadOnlyList<string>> RunAsync(string line)
    {
        var reply = new LineRun();
        using var held = Spender.Hold(Share.Memory);
        foreach (var (number, command) in dispatcher.Split(line).Index())
        {
            // Others get their turns between the commands of a line, as they do between lines.
            var refusal = number > 0 ? held.Resize(reply.Bytes) : null;
            if (number > 0)
            {
                await Task.Yield();
            }

            if (Connection.IsClosed)
            {
                break;
            }

            if (refusal is not null || reply.Bytes > settings.Limits.OutputBytes)
            {
                reply.AddRange(Refusal(Word("Sorry, the reply is too long; the rest of that line is ignored")));
                break;
            }

            reply.AddRange(Marked(await dispatcher.RunAsync(this, command)));
        }

        return reply;
    }

    /// <summary>Goes back to a mode, or the prompt, on a typed line. The sysop may be spoofing a command meanwhile.</summary>
    internal void ReturnTo(IInputMode? earlier) => mode = earlier;

    /// <summary>Runs a command that this user has not typed, at no more than the given level.</summary>
    internal async Task<Outcome> RunScriptedAsync(string command, int highestPrivilege)
    {
        var privilege = Privilege;
        Privilege = Math.Min(privilege, highestPrivilege);
        scriptedCommands++;
        var outcome = await dispatcher.RunAsync(this, command);
        scriptedCommands--;
        Privilege = privilege > highestPrivilege ? privilege : Privilege;
        return outcome;
    }

    // Or a script that gives the text in further commands would have it run, and take that for success.
    public void HandleEndOfInput()
    {
        if (!IsInteractive && Mode is not null)
        {
            Connection.Send($"{FailureMark}That command asks for more: give all its lines, and /ex, in one -c");
        }
    }

    public void HandleOverlongLine() =>
        Respond(Refusal(Word($"Sorry, that line is over the limit of {LineLimit} bytes and is ignored")));

    /// <summary>Sends a reply, or its first page, and then the prompt.</summary>
    internal void Respond(IEnumerable<string> reply)
    {
        laterPages.Append(reply, Word);
        var page = laterPages.TakePage(
            IsInteractive && !IsDiverted && User.PageLength > 0 ? User.PageLength : int.MaxValue,
            settings.Limits.OutputBytes / 2);
        List<OutboxItem> items = page is null ? [] : [new OutboxItem(Lane.Reply, []) { Lines = page }];
        if (laterPages.Count > 0)
        {
            items.Add(
                OutboxItem.Line(Lane.Reply, Word($"Press Enter to continue, A to abort ({laterPages.Count} lines)") + " >"));
            idle.Stop();
        }
        else if (IsInteractive && !IsDiverted && Mode is not { Prompt: "" })
        {
            items.AddRange(Prompt().Split('\n').Select(line => OutboxItem.Line(Lane.Reply, line)));
            if (Connection is { Peer.IsSysop: false, IsClosed: false })
            {
                idle.Start(IdlePromptInterval);
            }
        }

        Connection.Outbox.Add([.. items]);
    }

    private void Change<T>(ref T setting, T value)
    {
        setting = value;
        SettingsChanged?.Invoke();
    }

    private IEnumerable<string> Refusal(string line) => Marked(new Outcome([line], false));

    private IEnumerable<string> Marked(Outcome outcome) =>
        IsInteractive || outcome.Succeeded ? outcome.Lines : outcome.Lines.Select(line => FailureMark + line);

    private string Prompt() => Mode?.Prompt ?? Expand(User.Prompt ?? (IsTerse ? TersePrompt : settings.Prompt) ?? DefaultPrompt)
        .Replace("%C", ListedCall)
        .Replace("%M", settings.Call)
        .Replace("%D", ClusterTime.Date(loop.UtcNow))
        .Replace("%T", ClusterTime.Time(loop.UtcNow));
}
