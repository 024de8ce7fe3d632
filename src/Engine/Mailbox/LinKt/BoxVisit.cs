using DxNode.Engine.Connections;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.LinKt;

/// <summary>One call to a BBS: plays the script, whose last line asks for a list, reads the list, and hangs up.</summary>
internal sealed class BoxVisit : IDialogue
{
    private const int MostMessages = 1000;
    private static readonly TimeSpan LongestVisit = TimeSpan.FromMinutes(20);

    private readonly TaskCompletionSource<string?> ended = new();
    private readonly Connection connection;
    private readonly IReadOnlyList<BoxLayout> layouts;
    private readonly ScriptChat chat;

    public BoxVisit(Connection connection, ConnectScript script, IReadOnlyList<BoxLayout> layouts, EventLoop loop)
    {
        (this.connection, this.layouts) = (connection, layouts);
        chat = new ScriptChat(connection, script, loop, "a list and a prompt");
        var limit = loop.CreateTimer(() => connection.Close($"the limit is {LongestVisit.TotalMinutes} minutes"));
        limit.Start(LongestVisit);
        connection.Closed += reason =>
        {
            limit.Stop();
            ended.TrySetResult(reason);
        };
        foreach (var line in script.Preamble)
        {
            chat.Hear(line);
        }

        connection.Dialogue = this;
    }

    /// <summary>Ends with null if the BBS has come back to its prompt, else with the reason why the call ended.</summary>
    public Task<string?> Ended => ended.Task;

    public BoxLayout? Layout { get; private set; }

    public List<BoxMessage> Messages { get; } = [];

    /// <summary>The first thing that the BBS said to the last line of the script.</summary>
    public string? FirstAnswer { get; private set; }

    public string LastWords => chat.LastWords;

    public int LineLimit => 1024;

    public bool ReadsPrompts => true;

    public Task HandleLineAsync(byte[] line)
    {
        var text = UserText.Clean(UserText.Decode(line));
        if (chat.Hear(text) is null && text.Trim().Length > 0 && !TakeListLine(text) && !TakePrompt(text))
        {
            FirstAnswer ??= text.Trim();
        }

        return Task.CompletedTask;
    }

    // A packet may end anywhere, even after the > in the middle of a line of the list. Those start with a number.
    public bool HandlePrompt(string text) => UserText.Clean(text) is var clean
        && (chat.IsOver ? clean.TrimStart() is not [>= '0' and <= '9', ..] && TakePrompt(clean) : chat.Hear(clean) == true);

    public void HandleOverlongLine()
    {
    }

    private bool TakeListLine(string text)
    {
        if (layouts.FirstOrDefault(layout => layout.IsHeader(text)) is { } headed)
        {
            Layout = headed;
            return true;
        }

        Layout ??= layouts.FirstOrDefault(layout => !layout.HasHeader && layout.Read(text) is not null);
        if (Layout?.Read(text) is not { } message)
        {
            return false;
        }

        Messages.Add(message);
        chat.WaitAfresh();
        if (Messages.Count == MostMessages)
        {
            connection.Close($"the limit is {MostMessages} messages");
        }

        return true;
    }

    private bool TakePrompt(string text)
    {
        if (!text.TrimEnd().EndsWith('>'))
        {
            return false;
        }

        // After a page FBB asks "ENTER = continue, ... ->", and BPQ "<A>bort, ... <CR> = Continue..>".
        if (text.Contains("continue", StringComparison.OrdinalIgnoreCase))
        {
            connection.Send("");
            return true;
        }

        if (text.Contains('<'))
        {
            return false;
        }

        ended.TrySetResult(null);
        connection.Close("the list is complete");
        return true;
    }
}
