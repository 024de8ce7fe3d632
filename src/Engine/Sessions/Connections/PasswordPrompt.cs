using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Connections;

/// <summary>Asks a caller for a password, with the prompt that logging programs wait for.</summary>
internal sealed class PasswordPrompt : IDialogue
{
    private readonly Connection connection;
    private readonly Func<string, Task> check;
    private readonly LoopTimer deadline;

    public PasswordPrompt(Connection connection, Limits limits, EventLoop loop, Func<string, Task> check)
    {
        (this.connection, this.check, LineLimit) = (connection, check, limits.LineBytes);
        deadline = loop.CreateTimer(() => connection.Close("no password in time"));
        deadline.Start(limits.LoginTime);
        connection.Closed += _ => deadline.Stop();
        connection.Outbox.Add(new OutboxItem(Lane.Reply, "password: "u8.ToArray(), EndsLine: false));
    }

    public int LineLimit { get; }

    public bool AwaitsSecret => true;

    public Task HandleLineAsync(byte[] line)
    {
        deadline.Stop();
        return check(UserText.Clean(UserText.Decode(line)).Trim());
    }

    public void HandleOverlongLine() => connection.Close("an overlong password");
}
