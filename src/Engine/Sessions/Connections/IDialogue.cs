namespace DxNode.Engine.Connections;

/// <summary>Whoever reads a connection's lines: the login, then a user's session or a node link.</summary>
public interface IDialogue
{
    /// <summary>The longest line, in bytes.</summary>
    int LineLimit { get; }

    /// <summary>Takes one line without its ending. The next line waits until the task ends.</summary>
    Task HandleLineAsync(byte[] line);

    /// <summary>Whether the next line is a password, which a terminal should not show.</summary>
    bool AwaitsSecret => false;

    /// <summary>Whether to be offered text that has no line end yet, such as another system's <c>login: </c>.</summary>
    bool ReadsPrompts => false;

    /// <returns>True if the text is dealt with, and must not come again as the start of a line.</returns>
    bool HandlePrompt(string text) => false;

    /// <summary>The peer has sent its last line, and the connection is about to close.</summary>
    void HandleEndOfInput()
    {
    }

    /// <summary>Called in place of a line that passed the limit, as soon as it did.</summary>
    void HandleOverlongLine();

    /// <summary>Whether a line asks to stop the reply that is going out, and so must not wait for its end.</summary>
    internal bool Interrupts(byte[] line) => false;

    /// <summary>The transport has taken the last reply.</summary>
    internal void HandleRepliesTaken()
    {
    }
}
