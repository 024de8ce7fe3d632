using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>
/// Takes an outgoing connection as far as the partner's banner: first through a script's chat, then through whatever
/// login prompts are left. A failure closes the connection with the reason.
/// </summary>
internal sealed class ScriptRun : IDialogue
{
    private readonly Connection connection;
    private readonly ScriptChat chat;
    private readonly LoginPrompts prompts;
    private readonly Action arrived;
    private readonly Banner banner;

    /// <param name="arrived">Gives the connection to its link, which is then handed the banner.</param>
    public ScriptRun(
        Connection connection, ConnectScript script, LoginPrompts prompts, EventLoop loop, int lineLimit, Action arrived,
        Banner banner)
    {
        this.banner = banner;
        (this.connection, this.prompts, this.arrived, LineLimit) = (connection, prompts, arrived, lineLimit);
        chat = new ScriptChat(connection, script, loop, banner.Name);
        foreach (var line in script.Preamble)
        {
            Hear(line);
        }

        connection.Dialogue = this;
    }

    public int LineLimit { get; }

    public bool ReadsPrompts => true;

    /// <summary>Is told how far the login has come, but not what is said, which may be a password or its echo.</summary>
    public Action<string>? Trace { get; init; }

    public string LastWords => chat.LastWords;

    public Task HandleLineAsync(byte[] line)
    {
        // The banner may follow a prompt on the same line.
        if (banner.FindIn(line) is >= 0 and var start)
        {
            chat.StopWaiting();
            Trace?.Invoke("has sent its banner");
            arrived();
            return connection.IsClosed ? Task.CompletedTask : connection.Dialogue!.HandleLineAsync(line[start..]);
        }

        Hear(UserText.Decode(line));
        return Task.CompletedTask;
    }

    public bool HandlePrompt(string text) => !text.Contains("PC18", StringComparison.Ordinal) && Hear(text);

    public void HandleOverlongLine()
    {
    }

    private bool Hear(string raw)
    {
        var text = UserText.Clean(raw);
        var isStep = chat.Hear(text);
        if (isStep == true && !connection.IsClosed)
        {
            Trace?.Invoke("has sent what the script's next step waits for");
        }

        return isStep ?? AnswerPrompt(text);
    }

    private bool AnswerPrompt(string text)
    {
        if (prompts.IsUsersPrompt(text))
        {
            connection.Close(
                "it takes this node for a user. Its sysop must add a [[link]] for us, with our address or a password, "
                + "or on DXSpider use set/spider");
            return true;
        }

        try
        {
            if (prompts.Answer(text) is not { } answer)
            {
                return false;
            }

            Trace?.Invoke("has sent a login prompt");
            connection.Send(answer);
        }
        catch (RefusalException refusal)
        {
            connection.Close(refusal.Message);
        }

        return true;
    }
}

/// <summary>The line with which the far end shows that the login is over.</summary>
/// <param name="FindIn">Where in a line it starts, or -1.</param>
internal sealed record Banner(string Name, Func<byte[], int> FindIn)
{
    public static Banner OfNode { get; } = new("PC18", line => line.AsSpan().IndexOf("PC18^"u8));
}
