using DxNode.Engine.Mail.Letters;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>Follows what the <see cref="PostOffice"/> files.</summary>
internal interface IMailObserver
{
    /// <summary>A message has been stored or changed, and may have somewhere new to go.</summary>
    /// <param name="isNews">It is new to its recipient.</param>
    void OnFiled(Letter letter, bool isNews);
}
